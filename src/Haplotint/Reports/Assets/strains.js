// The report of `strains`.

const { summary } = data;
const segments = new Choice("Segment", data.segments, segment => segment.name);
const interval = strain => `${tabular(strain.frequency_low)}–${tabular(strain.frequency_high)}%`;

function showTable() {
    const table = html("table", { id: "strains" });
    const row = (tag, cells) =>
        html(
            "tr",
            {},
            cells.map(cell => html(tag, {}, cell)),
        );
    const swatch = index => html("i", { style: `background: ${LIGHT.series[index % LIGHT.series.length]}` });
    const fill = () =>
        table.replaceChildren(
            row("th", ["Strain", "Frequency", "95% interval", "Reads", "Depth", "Known"]),
            ...segments.current.strains.map((strain, index) =>
                row("td", [
                    [swatch(index), strainName(index)],
                    `${tabular(strain.frequency)}%`,
                    interval(strain),
                    whole(strain.reads),
                    whole(strain.depth),
                    percent(strain.covered),
                ]),
            ),
        );
    segments.listeners.push(fill);
    fill();
    show(
        html(
            "section",
            { className: "card half" },
            html("div", { className: "bar" }, html("h2", {}, "Strains"), segments.menu()),
            html("div", { className: "scrolls" }, table),
            html("p", { className: "note" }, "Known: the share of the sequence that is not N."),
        ),
    );
}

/** Draws a named line for each row of dots, and returns the height of each row's middle. */
function dotRows(canvas, x, labels) {
    const pitch = Math.min(26, rowPitch(labels.length));
    const top = canvas.y;
    const grid = new Path();
    canvas.y += labels.length * pitch + 4;
    const middles = labels.map((_, row) => top + (row + 0.5) * pitch);
    middles.forEach((y, row) => {
        grid.line(x.from, y, x.to, y);
        rowLabel(canvas, y, labels[row]);
    });
    canvas.stroke(grid, canvas.theme.grid);
    return middles;
}

const rowNear = (middles, py) => nearest(range(middles.length), row => Math.abs(middles[row] - py), 10);

function drawFrequencies(canvas, { strains }) {
    const most = highest(strains, strain => strain.frequency_high);
    const least = lowest(strains, strain => strain.frequency);
    const log = least > 0 && most > 30 * least;
    const x = across(canvas, log ? decades(least / 1.5, most) : fromZero(most), { log });
    const middles = dotRows(
        canvas,
        x,
        strains.map((_, index) => strainName(index)),
    );
    strains.forEach((strain, index) => {
        const y = middles[index];
        const [low, high] = [x(Math.max(x.low, strain.frequency_low)), x(strain.frequency_high)];
        if (log) canvas.dot(x(strain.frequency), y, 4.5, canvas.color(index));
        else canvas.fill(new Path().rect(x.from, y - 7, x(strain.frequency) - x.from, 14), canvas.color(index));
        canvas.stroke(
            new Path()
                .line(low, y, high, y)
                .line(low, y - 4, low, y + 4)
                .line(high, y - 4, high, y + 4),
            canvas.theme.ink,
            1.2,
        );
    });
    axis(canvas, x, `Frequency${log ? " (log scale)" : ""}`, percent);
    return {
        probe(px, py) {
            const strain = strains[rowNear(middles, py)];
            return strain && [strain.name, `${tabular(strain.frequency)}% (${interval(strain)})`];
        },
    };
}

function drawMisfit(canvas, segment) {
    const misfits = segment.misfit_by_k.map(misfit => Math.max(1, misfit));
    const x = across(canvas, [0.5, misfits.length + 0.5]);
    const y = panel(canvas, 230, "Mismatch left (nats)", decades(lowest(misfits), 1.01 * highest(misfits)), {
        log: true,
    });
    const points = misfits.map((misfit, i) => [x(i + 1), y(misfit)]);
    canvas.stroke(new Path().through(points), canvas.theme.soft, 1.5);
    points.forEach((point, i) => canvas.dot(...point, 4.5, canvas.color(i)));
    axis(canvas, x, "Number of strains, the most frequent first");
    return {
        probe(px) {
            const k = Math.round(x.invert(px));
            return k - 1 in misfits
                ? [count(k, "strain"), `${whole(segment.misfit_by_k[k - 1])} nats of mismatch left`]
                : null;
        },
    };
}

function drawEvidence(canvas, segment) {
    const NEEDED = 15;
    const MOST_REJECTED = 8;
    const { theme } = canvas;
    const rejected = [...segment.rejected_strains].sort((a, b) => b.evidence - a.evidence).slice(0, MOST_REJECTED);
    const rows = [...segment.strains.filter(strain => "evidence" in strain), ...rejected];
    const x = across(
        canvas,
        decades(
            1,
            Math.max(
                2 * NEEDED,
                highest(rows, row => row.evidence),
            ),
        ),
        { log: true },
    );
    canvas.legend([
        ["Reported", canvas.color(0), "dot"],
        ...(rejected.length ? [["Tried and rejected", theme.soft, "ring"]] : []),
        ["Least needed", theme.ink, "dashes"],
    ]);
    const top = canvas.y;
    const middles = dotRows(
        canvas,
        x,
        rows.map((row, index) => (row.reason ? "rejected" : strainName(index))),
    );
    canvas.stroke(new Path().line(x(NEEDED), top, x(NEEDED), canvas.y), theme.ink, 1, { "stroke-dasharray": "4 3" });
    rows.forEach((row, index) => {
        const at = x(Math.max(1, row.evidence));
        const y = middles[index];
        const onLeft = at > (x.from + x.to) / 2;
        if (!row.reason) return canvas.dot(at, y, 4.5, canvas.color(index));
        canvas.dot(at, y, 4, theme.paper, { stroke: theme.soft, "stroke-width": 1.5 });
        const beside = onLeft ? at - 10 : Math.max(at, x(NEEDED)) + 10;
        canvas.text(beside, y, row.reason.replace("_", " "), onLeft ? "end" : "start", { fill: theme.soft });
    });
    axis(canvas, x, "Evidence (log odds in nats)", compact);
    return {
        probe(px, py) {
            const row = rows[rowNear(middles, py)];
            return (
                row && [
                    row.name ?? `Rejected: ${row.reason.replace("_", " ")}`,
                    `Frequency ${percent(row.frequency)}`,
                    `${whole(row.evidence)} nats from ${count(row.own_reads, "read")}`,
                ]
            );
        },
    };
}

const allStrains = data.segments.flatMap(segment => segment.strains);
const ofOne = data.segment_count === 1;
showTop(
    ofOne
        ? `${count(summary.k, "strain")} of ${data.segments[0].name}`
        : `Up to ${count(summary.k, "strain")} in each of ${whole(data.segment_count)} segments`,
    [
        [
            "k",
            "Strains",
            whole(summary.k),
            ofOne ? `the evidence supports ${data.segments[0].k_supported}` : "in the richest segment",
        ],
        ["rarest", "Rarest strain", percent(lowest(allStrains, strain => strain.frequency)), "of its segment's reads"],
        [
            "reads",
            "Reads or pairs",
            whole(summary.reads),
            `${whole(lowest(allStrains, strain => strain.depth))} deep for the thinnest strain`,
        ],
        ["variants", "Variants", whole(sum(data.segments, segment => segment.variants)), "against the reference"],
        [
            "error_rate",
            "Error rate",
            percent(highest(data.segments, segment => segment.error_rate)),
            ofOne ? "per base of a read" : "in the worst segment",
        ],
        [
            "uncertain_links",
            "Uncertain links",
            whole(sum(allStrains, strain => strain.uncertain_links.length)),
            "where strains may be swapped",
        ],
    ],
    "depth, coverage, links, skipped reads and unexplained variants",
);
note(
    [
        summary.skipped_reads && `Reads not used: ${summary.skipped_reads}.`,
        data.segments.length < data.segment_count &&
            `Only the counts of strains and reads go beyond the ${data.segments.length} segments with the most reads.`,
    ]
        .filter(Boolean)
        .join(" "),
);
showTable();

const segmentFigure = (id, title, draw, caption, more = { half: true }) =>
    new Figure({
        id,
        title,
        caption,
        follows: segments,
        draw: (canvas, view) => draw(canvas, ...(view ? [view] : []), segments.current),
        ...more,
    });
const alongGenome = { extent: () => coveredExtent(segments.current), narrowest: 40 };
const baseline = new Choice(
    "Compare with",
    ["most strains", "the reference"].slice(summary.k > 1 ? 0 : 1),
    words => `Against ${words}`,
);

segmentFigure(
    "frequencies",
    "Frequencies",
    drawFrequencies,
    "Whiskers are 95% intervals for the sampling of reads. They know nothing of PCR bias.",
);
segmentFigure(
    "differences",
    "Differences and depth",
    (canvas, view, segment) => drawDifferences(canvas, view, segment, baseline.current === "the reference"),
    () =>
        "A row is blank where the strain has no reads. Drag to zoom." +
        (segments.current.strains.some(strain => strain.uncertain_links.length + strain.frequency_links.length)
            ? " At a triangle, no read links the strain's two sides."
            : "") +
        (segments.current.positions.length < segments.current.variants
            ? ` An even sample of ${whole(segments.current.positions.length)} variants is drawn.`
            : ""),
    { ...alongGenome, choice: baseline },
);
if (summary.k > 1) {
    segmentFigure(
        "tree",
        "How the strains relate",
        drawTree,
        "Strains are joined by average linkage (UPGMA). This shows likeness, and need not be their descent.",
    );
    segmentFigure(
        "distances",
        "Differences between strains",
        drawDistances,
        "The variants at which both are known, and differ.",
    );
    segmentFigure(
        "misfit",
        "What each further strain explains",
        drawMisfit,
        "Mismatches at variable sites, weighted by base quality, when each read takes its best strain. " +
            "Errors leave the last of it.",
    );
}
if (summary.k > 1 || data.segments.some(segment => segment.rejected_strains.length)) {
    segmentFigure(
        "evidence",
        "Evidence for each strain",
        drawEvidence,
        "From the reads that fit it better than any other. Enough evidence is not all: " +
            "what looks like an error or a PCR chimera is rejected too.",
    );
}
segmentFigure(
    "pile",
    "Reads by strain",
    drawStrainReads,
    "A sample of each strain's reads, with the bases of good quality that differ from it. Drag to zoom.",
    alongGenome,
);
drawFigures();
