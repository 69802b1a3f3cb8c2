// The report of `solve`.

const { summary } = data;

/** Joins the bins in view into ones that are wide enough to see. */
function binsInView(x) {
    const width = data.bin_sites;
    const joined = Math.ceil(5 / x.slope / width);
    const bins = [];
    for (
        let first = Math.floor(Math.max(0, x.low - 1) / width / joined) * joined;
        first < data.bins.length;
        first += joined
    ) {
        const some = data.bins.slice(first, first + joined);
        const start = first * width + 1;
        const end = Math.min(summary.sites, start + some.length * width - 1);
        const [mismatches, ...calls] = some[0].map((_, column) => sum(some, bin => bin[column]));
        if (start - 0.5 >= x.high) break;
        if (end + 0.5 > x.low)
            bins.push({ start, end, mismatches, calls: sum(calls), depths: calls.map(n => n / (end - start + 1)) });
    }
    return bins;
}

function drawAlongSites(canvas, view, piles) {
    const x = across(canvas, view);
    const bins = binsInView(x);
    const { theme } = canvas;
    canvas.legend(range(summary.k).map(h => [`H${h + 1}`, canvas.color(h), "line"]));
    const blocks = data.blocks.map(([start, end, sites, number]) => ({
        start: start - 0.5,
        end: end + 0.5,
        sites,
        number,
    }));
    const findBlock = drawSpans(canvas, x, "Blocks", blocks);

    const depth = panel(canvas, 190, "Depth (reads)", fromZero(highest(bins, bin => highest(bin.depths))));
    const middle = bin => x(clamp((bin.start + bin.end) / 2, x.low, x.high));
    for (const h of range(summary.k))
        canvas.stroke(
            new Path().through(bins.map(bin => (bin.calls ? [middle(bin), depth(bin.depths[h])] : null))),
            canvas.color(h),
            1.4,
        );
    canvas.y += 16;

    const rate = bin => bin.mismatches / (bin.calls || 1);
    const bars = new Path();
    const y = panel(canvas, 150, "Mismatched calls", fromZero(Math.max(0.01, highest(bins, rate))), {
        format: percent,
    });
    for (const bin of bins) {
        const [left, width] = x.span(bin.start - 0.5, bin.end + 0.5);
        bars.rect(left, y(rate(bin)), 0.85 * width, y(0) - y(rate(bin)));
    }
    canvas.fill(bars, theme.soft);
    axis(canvas, x, "Site");

    const pileOf = block => block && piles.items.find(pile => pile.block === block.number);
    return {
        x,
        click: (px, py) => pileOf(findBlock(px, py)) && piles.pick(pileOf(findBlock(px, py))),
        probe(px, py) {
            const block = findBlock(px, py);
            const bin = bins.find(({ start, end }) => px >= x(start - 0.5) && px <= x(end + 0.5));
            if (block)
                return [`Block ${block.number}`, count(block.sites, "site"), pileOf(block) && "Click to see its reads"];
            return (
                bin && [
                    bin.start < bin.end ? `Sites ${whole(bin.start)}–${whole(bin.end)}` : `Site ${whole(bin.start)}`,
                    `${whole(bin.mismatches)} of ${count(bin.calls, "call")} mismatched`,
                    `Depths: ${bin.depths.map(d => digits(d, 2)).join(", ")}`,
                ]
            );
        },
    };
}

showTop(
    `${count(summary.k, "haplotype")} over ${count(summary.sites, "site")}`,
    [
        ["fragments", "Reads", whole(summary.fragments), `${data.depth} deep per haplotype`],
        [
            "blocks",
            "Blocks",
            whole(summary.blocks),
            summary.blocks === 1 ? "all reads are connected" : "not linked to each other",
        ],
        [
            "mec",
            "Mismatches (MEC)",
            whole(summary.mec),
            `${percent(summary.mec, summary.calls)} of ${count(summary.calls, "call")}`,
        ],
        ["mec_before_refine", "MEC before refine", whole(summary.mec_before_refine), "as the search left it"],
        [
            "violated_conflict",
            "Violated conflict edges",
            whole(summary.violated_conflict),
            `${percent(summary.violated_conflict, summary.conflict_edges)} of ${whole(summary.conflict_edges)}` +
                (summary.edges_sampled ? " sampled" : ""),
        ],
        [
            "violated_consistent",
            "Violated consistent edges",
            whole(summary.violated_consistent),
            `${percent(summary.violated_consistent, summary.consistent_edges)} of ${whole(summary.consistent_edges)}` +
                (summary.edges_sampled ? " sampled" : ""),
        ],
    ],
    "the depth, and signs of a wrong ploidy",
);

if (data.piles.length) {
    const piles = new Choice("Block", data.piles, pile => pile.label);
    fragmentsFigure(piles, {
        allele: (pile, site, number) => data.alphabet[number],
        site: (pile, site) => `Site ${whole(pile.positions[site])}`,
        axis: () => "Site",
        sampling: pile =>
            [
                pile.names.length < pile.block_fragments &&
                    `Drawn: ${whole(pile.names.length)} of ${whole(pile.block_fragments)} reads, from the left.`,
                data.piles.length < summary.blocks &&
                    `The ${data.piles.length} largest of ${whole(summary.blocks)} blocks can be picked.`,
            ]
                .filter(Boolean)
                .join(" "),
    });
    graphFigure(piles);
    new Figure({
        id: "sites",
        title: "Depth and fit",
        half: true,
        narrowest: 10 * data.bin_sites,
        extent: () => [0.5, summary.sites + 0.5],
        draw: (canvas, view) => drawAlongSites(canvas, view, piles),
        caption:
            "All reads are counted. Doubt the places where a haplotype's depth falls to nothing, or mismatches pile up." +
            (data.blocks.length < summary.blocks ? ` The ${whole(data.blocks.length)} largest blocks are drawn.` : ""),
    });
    if (data.training) {
        curvesFigure(data.training);
        snapshotsFigure(data.training, data.piles[0]);
    }
}
drawFigures();
