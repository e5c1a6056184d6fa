//! The flags and names of the library's own types. Through these, a command takes such a type as its arguments.

/// Declares the flags of a struct, one for each of its fields, and lets clap fill that struct from them.
macro_rules! flags {
    (
        $(#[$heading:meta])?
        $flags:ident for $target:ident { $($(#[$about:meta])* $field:ident: $type:tt $(<$inner:ty>)?,)* }
    ) => {
        #[derive(clap::Args)]
        $(#[$heading])?
        struct $flags { $($(#[$about])* $field: $type $(<$inner>)?,)* }

        impl clap::Args for $target {
            fn augment_args(command: clap::Command) -> clap::Command {
                $flags::augment_args(command)
            }

            fn augment_args_for_update(command: clap::Command) -> clap::Command {
                $flags::augment_args_for_update(command)
            }
        }

        impl clap::FromArgMatches for $target {
            fn from_arg_matches(matches: &clap::ArgMatches) -> Result<Self, clap::Error> {
                let flags = $flags::from_arg_matches(matches)?;
                Ok(Self { $($field: flags.$field,)* })
            }

            fn update_from_arg_matches(&mut self, matches: &clap::ArgMatches) -> Result<(), clap::Error> {
                *self = Self::from_arg_matches(matches)?;
                Ok(())
            }
        }
    };
}

/// Gives each variant of an enum its name, and perhaps an alias after `|` and a line of help after `:`.
macro_rules! choices {
    ($target:ident { $($variant:ident = $name:literal $(| $alias:literal)? $(: $help:literal)?,)* }) => {
        impl clap::ValueEnum for $target {
            fn value_variants<'a>() -> &'a [Self] {
                &[$(Self::$variant),*]
            }

            fn to_possible_value(&self) -> Option<clap::builder::PossibleValue> {
                Some(match self {
                    $(Self::$variant => clap::builder::PossibleValue::new($name)$(.alias($alias))?$(.help($help))?,)*
                })
            }
        }
    };
}

mod code;
mod compute;
mod design;
mod hardware;
mod link;
mod llr;
mod study;

pub(super) use compute::ComputeArgs;
