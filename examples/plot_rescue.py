"""Plots min-sum beside rescue at the same widths: counted in the waterfall, and estimated in the floor.

Usage: python plot_rescue.py PICTURE.png [CODE]
"""

import sys

import matplotlib.pyplot as plt

import dmbp

COUNTED_DB = [3.0, 4.0, 5.0]
ESTIMATED_DB = [6.0, 7.0, 8.0]


def main() -> None:
    code = dmbp.Code(sys.argv[2] if len(sys.argv) > 2 else "array:13:3")
    rescue = dmbp.Decoder(code, decoder="rescue")
    # Min-sum gets all of rescue's settings but those of the second phase, so both have the same memory.
    shared = {key: value for key, value in rescue.settings.items() if key not in ("z", "z_terms", "rescue_after")}
    min_sum = dmbp.Decoder(code, **shared | {"decoder": "min-sum"})

    figure, axes = plt.subplots()
    for name, decoder, colour in [("min-sum", min_sum, "C0"), ("rescue", rescue, "C1")]:
        counted = [rate for rate in decoder.simulate(COUNTED_DB, min_errors=200, max_frames=1e6) if rate.frame_errors]
        floors = decoder.floor(ESTIMATED_DB, effort=20)
        axes.plot([rate.ebn0_db for rate in counted], [rate.wer for rate in counted], "o-", color=colour, label=name)
        dashed = [(point.ebn0_db, point.wer) for point in counted[-1:] + floors]
        axes.plot(*zip(*dashed, strict=True), "--", color=colour)
        for floor in floors:
            axes.plot(floor.ebn0_db, floor.wer, "o", color=colour, markerfacecolor=colour if floor.trusted else "white")
            print(f"{name} at {floor.ebn0_db} dB: {'' if floor.trusted else 'rough '}{floor.wer:.1e}")
    bounds = [(floor.ebn0_db, floor.codeword_bound) for floor in floors if floor.codeword_bound]
    axes.plot(*zip(*bounds, strict=True), ":", color="black", label="codeword bound")
    title = f"{code.name}; dashed lines are estimates, and rings rough ones"
    axes.set(xlabel="Eb/N0 (dB)", ylabel="word error rate", yscale="log", title=title)
    axes.legend()
    figure.savefig(sys.argv[1])


if __name__ == "__main__":
    main()
