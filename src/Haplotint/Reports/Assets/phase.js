// The report of `phase`.

const { summary } = data;

function drawLengths(canvas) {
    const classes = data.lengths.map(([power, sets, spanned]) => ({
        start: 2 ** power,
        end: 2 ** (power + 1),
        sets,
        spanned,
    }));
    const x = across(canvas, decades(classes[0].start, classes.at(-1).end), { log: true });
    const all = sum(classes, c => c.spanned);
    canvas.legend([[`N50: ${bases(summary.n50)}`, canvas.theme.ink, "dashes"]]);
    const top = canvas.y;
    const plots = [
        ["Phase sets", c => c.sets, { integers: true }],
        ["Share of phased length", c => c.spanned / all, { format: percent }],
    ];
    plots.forEach(([title, value, options], i) => {
        canvas.y += i ? 16 : 0;
        const y = panel(canvas, 160, title, fromZero(highest(classes, value)), options);
        const bars = new Path();
        for (const c of classes) bars.rect(x(c.start) + 1, y(value(c)), x(c.end) - x(c.start) - 2, y(0) - y(value(c)));
        canvas.fill(bars, canvas.theme.soft, { opacity: 0.8 });
    });
    canvas.stroke(new Path().line(x(summary.n50), top, x(summary.n50), canvas.y), canvas.theme.ink, 1.5, {
        "stroke-dasharray": "4 3",
    });
    axis(canvas, x, "Length of a phase set", bases);
    return {
        probe(px) {
            const c = classes.find(({ start, end }) => px >= x(start) && px < x(end));
            return (
                c && [`${bases(c.start)} to ${bases(c.end)}`, `${count(c.sets, "set")}, spanning ${bases(c.spanned)}`]
            );
        },
    };
}

showTop(
    `${percent(summary.phased, summary.heterozygous)} of variants phased, in ${count(summary.phase_sets, "set")}`,
    [
        ["phased", "Phased variants", whole(summary.phased), `of ${whole(summary.heterozygous)} heterozygous`],
        ["sure", "With PQ 20 or more", whole(summary.sure), `${percent(summary.sure, summary.phased)} of the phased`],
        [
            "phase_sets",
            "Phase sets",
            whole(summary.phase_sets),
            summary.phase_sets === 1 ? "all linked" : "not linked to each other",
        ],
        ["n50", "Phase set N50", bases(summary.n50), `of ${bases(sum(data.lengths, row => row[2]))} in sets`],
        ["depth", "Depth", digits(summary.depth), "reads per haplotype"],
        ["changed_genotypes", "Changed genotypes", whole(summary.changed_genotypes), "the old ones are in OGT"],
    ],
    "the depth, the skipped reads, and signs of a wrong ploidy",
);
note(
    [
        summary.unphased && `Not phased: ${summary.unphased}.`,
        summary.skipped_reads && `Reads not used: ${summary.skipped_reads}.`,
    ]
        .filter(Boolean)
        .join(" "),
);

const inOrder = [...data.piles].sort((a, b) =>
    `${a.sample} ${a.contig} ${a.positions[0]}`.localeCompare(`${b.sample} ${b.contig} ${b.positions[0]}`, "en", {
        numeric: true,
    }),
);
const piles = new Choice(
    "Phase set",
    inOrder,
    pile => pile.label,
    nearest(data.piles, pile => -pile.positions.length),
);
if (data.tracks.length) {
    const severalSamples = new Set(data.tracks.map(track => track.sample)).size > 1;
    const tracks = new Choice("Contig", data.tracks, track =>
        severalSamples ? `${track.sample}, ${track.contig}` : track.contig,
    );
    if (data.tracks.length > 1) genomeFigure(tracks);
    contigFigure(tracks, piles);
}
if (data.piles.length) {
    const drawn = sum(data.piles, pile => pile.positions.length);
    fragmentsFigure(piles, {
        allele: (pile, site, number) => pile.alleles[site].split(",")[number],
        site: (pile, site) => `${pile.contig}:${whole(pile.positions[site])}`,
        axis: pile => `Variants on ${pile.contig}, evenly spaced (bp)`,
        sampling: () =>
            "Deep reads are thinned at random." +
            (drawn < summary.phased
                ? ` The ${count(data.piles.length, "piece")} to pick from, a random sample that favors large sets, ` +
                  `hold ${percent(drawn, summary.phased)} of the phased variants.`
                : ""),
    });
    graphFigure(piles);
}
if (data.lengths.length) {
    new Figure({
        id: "lengths",
        title: "Lengths of the phase sets",
        half: true,
        draw: drawLengths,
        caption: "All sets, from first variant to last. Half of their summed length lies in sets of at least the N50.",
    });
}
drawFigures();
