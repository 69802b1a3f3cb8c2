// How a neural search went: its curves, and its coloring at a few epochs.

function curvesFigure(training) {
    const { epochs } = training;
    return new Figure({
        id: "training",
        title: "Training",
        half: true,
        caption:
            "The block with the most calls, at an even sample of the epochs. The search keeps the epoch " +
            "with the fewest violated conflict edges.",
        draw(canvas) {
            const x = across(canvas, [0, epochs.at(-1).epoch]);
            const kept = epochs.find(({ epoch }) => epoch === training.kept_epoch);
            canvas.legend([[`Kept: epoch ${whole(kept.epoch)}`, canvas.theme.ink, "dot"]]);
            for (const [key, title] of [
                ["loss", "Loss"],
                ["violated", "Violated edges"],
                ["mec", "MEC"],
            ]) {
                const y = panel(canvas, 100, title, fromZero(highest(epochs, point => point[key] ?? 0)));
                const at = point => (key in point ? [x(point.epoch), y(point[key])] : null);
                canvas.stroke(new Path().through(epochs.map(at)), canvas.color(0), 1.5);
                if (at(kept)) canvas.dot(...at(kept), 3.5, canvas.theme.ink);
                canvas.y += key === "mec" ? 0 : 14;
            }
            axis(canvas, x, "Epoch");
            return {
                probe(px) {
                    const point = nearest(epochs, ({ epoch }) => Math.abs(x(epoch) - px), 20);
                    return (
                        point && [
                            `Epoch ${whole(point.epoch)}`,
                            "loss" in point && `Loss ${digits(point.loss, 4)}`,
                            count(point.violated, "violated conflict edge"),
                            `MEC ${whole(point.mec)}`,
                        ]
                    );
                },
            };
        },
    });
}

/** Colors have no meaning of their own, so each takes the name of the final one that it shares the most reads with. */
function renamedLike(colors, pile) {
    const all = range(pile.haplotypes.length);
    const shared = all.flatMap(own => all.map(final => ({ own, final, reads: 0 })));
    const names = [];
    colors.forEach((color, v) => shared[color * all.length + pile.colors[v]].reads++);
    for (const { own, final } of shared.sort((a, b) => b.reads - a.reads)) {
        if (!names.includes(final)) names[own] ??= final;
    }
    return colors.map(color => names[color]);
}

function snapshotsFigure(training, pile) {
    const stages = [
        ...evenly(training.snapshots, 5).map(({ epoch, colors }) => [
            `Epoch ${whole(epoch)}${epoch === training.kept_epoch ? " (kept)" : ""}`,
            renamedLike(colors, pile),
        ]),
        ["Result", pile.colors],
    ];
    return new Figure({
        id: "colorings",
        title: "The coloring, as training goes on",
        half: true,
        caption:
            "The same reads in the same places, with each epoch's colors and the conflict edges that they violate.",
        draw(canvas) {
            const columns = canvas.width < 420 ? 2 : 3;
            const size = canvas.width / columns;
            const conflicts = edgesOf(pile).filter(edge => edge.conflict);
            stages.forEach(([title, colors], i) => {
                const x = ((i % columns) + 0.5) * size;
                const top = canvas.y + Math.floor(i / columns) * (size + 36);
                const ring = new Ring(pile, x, top + 32 + size / 2, 0.37 * size);
                const violated = conflicts.filter(edge => isViolated(edge, colors));
                canvas.text(x, top + 8, title, "middle", { "font-weight": "bold" });
                canvas.text(x, top + 23, `${whole(violated.length)} violated`, "middle", { fill: canvas.theme.soft });
                ring.strokeEdges(canvas, violated, canvas.theme.alarm, 0.6, { opacity: 0.7 });
                ring.drawVertices(canvas, colors);
            });
            canvas.y += Math.ceil(stages.length / columns) * (size + 36);
        },
    });
}
