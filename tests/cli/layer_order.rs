//! Layers that are taken in another order than the matrix's.

use crate::Scratch;

#[test]
fn an_order_decodes_as_the_rearranged_matrix_does() {
    let scratch = Scratch::new();
    scratch.write("given.txt", "0 0 0 0\n0 1 2 3\n0 2 4 1\n");
    scratch.write("moved.txt", "0 2 4 1\n0 0 0 0\n0 1 2 3\n");
    scratch.write("llr.txt", "5 -2 3 7 4 -1 6 2 -3 1 4 4 -5 2 6 3 -1 2 7 1\n");
    for decoder in ["dmbp", "rescue --check-rule phi", "sum-product --schedule layered"] {
        let decode = |flags: &str| {
            scratch.ok(&format!("dmbp decode {flags} --circulant 5 --decoder {decoder} --max-iter 2 --sums llr.txt"))
        };
        assert_eq!(decode("--code given.txt --layer-order 2,0,1"), decode("--code moved.txt"), "{decoder}");
        assert_ne!(decode("--code given.txt"), decode("--code moved.txt"), "{decoder}");
    }
}

#[test]
fn fast_is_stored_as_a_list_keeps_the_frames_and_saves_iterations() {
    let scratch = Scratch::new();
    let run = |order: &str| {
        let link = "--code nr:1:16 --check-rule phi --ebn0 3 --max-frames 500";
        scratch.json(&format!("dmbp sim {link} --layer-order {order} --json")).remove(0)
    };
    let (natural, fast) = (run("natural"), run("fast"));
    assert!(fast["mean_iterations"].as_f64().unwrap() < natural["mean_iterations"].as_f64().unwrap() - 0.2);
    let order: Vec<u32> = serde_json::from_value(fast["design"]["layer-order"].clone()).unwrap();
    assert_eq!(run(&order.iter().map(u32::to_string).collect::<Vec<_>>().join(",")), fast);
    assert!(natural["design"].get("layer-order").is_none());

    let set = "dmbp vectors --code nr:2:4 --frames 2 --no-directed";
    scratch
        .ok(&format!("{set} --out natural && {set} --layer-order fast --out fast && cmp natural/llr.hex fast/llr.hex"));
    scratch.ok("dmbp cosim fast --simulator icarus --traffic plain --match cycles");
}

#[test]
fn with_several_codes_only_the_layers_of_every_frame_move() {
    let scratch = Scratch::new();
    let vectors = "dmbp vectors --codes nr:2:2:6,nr:2:4:7 --decoder min-sum --max-iter 2 --no-sweeps --out set";
    scratch.says(2, &format!("{vectors} --layer-order 0,1,2,4,3"), "only the first 4 may move");
    scratch.says(0, &format!("{vectors} --layer-order 3,1,0,2"), "layer order 3/1/0/2/4/5");
    scratch.ok("dmbp check set && dmbp cosim set --simulator icarus --traffic plain --match cycles");
    for (order, cause) in [("0,1", "lists 2 layers"), ("0,1,1", "layer 1 twice"), ("0,1,3", "the layers are 0 to 2")] {
        scratch.says(2, &format!("dmbp rtl --code array:5:3 --layer-order {order} --out rtl"), cause);
    }
}
