// The strains along the genome: where they differ, how deep they lie, and some of their reads.

/** From the first to the last bin in which some strain has reads. */
function coveredExtent(segment) {
    const covered = range(segment.depths[0].length).filter(bin => segment.depths.some(depths => depths[bin] > 0));
    const end = covered.length ? segment.start + (covered.at(-1) + 1) * segment.bin_bases : Infinity;
    return [segment.start + (covered[0] ?? 0) * segment.bin_bases - 0.5, Math.min(segment.end + 1, end) - 0.5];
}

function depthBins(segment, x) {
    return range(segment.depths[0].length)
        .map(index => ({ index, start: segment.start + index * segment.bin_bases - 0.5 }))
        .map(bin => ({ ...bin, end: bin.start + segment.bin_bases }))
        .filter(({ start, end }) => end > x.low && start < x.high);
}

const alleleOf = (segment, strain, variant) =>
    segment.alleles[strain][variant] === "-" ? null : segment.alleles[strain].charCodeAt(variant) - "0".charCodeAt(0);

function drawStrainRow(canvas, x, segment, strain, marked, height) {
    const top = canvas.y;
    const [covered, ticks] = [new Path(), new Path()];
    const { theme } = canvas;
    const own = segment.strains[strain];
    const box = (path, start, end, least) => {
        const [left, width] = x.span(start, end, least);
        path.rect(left, top, width, height);
    };
    const runs = [];
    for (const bin of depthBins(segment, x).filter(({ index }) => segment.depths[strain][index] > 0)) {
        if (runs.at(-1)?.end === bin.start) runs.at(-1).end = bin.end;
        else runs.push({ ...bin });
    }
    runs.forEach(({ start, end }) => box(covered, start, end));
    const least = clamp((x.to - x.from) / 4 / marked.length, 0.6, 3);
    marked.forEach(v => box(ticks, segment.positions[v] - 0.5, segment.positions[v] + 0.5, least));
    canvas.fill(covered, canvas.color(strain), { opacity: 0.14 });
    canvas.fill(ticks, canvas.color(strain), { class: "differences" });
    for (const [links, color] of [
        [own.frequency_links, theme.soft],
        [own.uncertain_links, theme.alarm],
    ]) {
        const marks = new Path();
        for (const middle of links.map(({ left, right }) => (left + right) / 2).filter(x.holds))
            marks.triangle(x(middle), top - 3, 3.5);
        canvas.fill(marks, color);
    }
    rowLabel(canvas, top + height / 2, strainName(strain));
}

function drawDifferences(canvas, view, segment, againstReference) {
    const x = across(canvas, view);
    const { theme } = canvas;
    const strains = range(segment.k);
    const pitch = Math.min(26, rowPitch(segment.k));
    const has = key => segment.strains.some(strain => strain[key].length);
    canvas.legend(
        [
            [`Differs from ${againstReference ? "the reference" : "most strains"}`, canvas.color(0), "tick"],
            has("frequency_links") && ["Linked by frequency alone", theme.soft, "triangle"],
            has("uncertain_links") && ["Uncertain link", theme.alarm, "triangle"],
        ].filter(Boolean),
    );
    const inView = range(segment.positions.length).filter(v => x.holds(segment.positions[v]));
    const top = canvas.y;
    const usual = inView.map(v =>
        againstReference ? 0 : commonest(strains.map(s => alleleOf(segment, s, v)).filter(a => a !== null)),
    );
    const marked = strains.map(s => inView.filter((v, i) => (alleleOf(segment, s, v) ?? usual[i]) !== usual[i]));
    for (const strain of strains) {
        drawStrainRow(canvas, x, segment, strain, marked[strain], pitch - 5);
        canvas.y += pitch;
    }

    const bins = depthBins(segment, x);
    const deepest = Math.max(
        2,
        highest(segment.depths, depths => highest(depths)),
    );
    const floor = Math.max(1, lowest(segment.strains, strain => strain.depth) / 4);
    canvas.y += 8;
    const y = panel(canvas, 170, "Depth (reads, log scale)", [decades(floor, deepest)[0], 1.3 * deepest], {
        log: true,
    });
    for (const strain of [...strains].reverse()) {
        const point = (bin, depth = segment.depths[strain][bin.index]) =>
            depth > 0 ? [x(clamp((bin.start + bin.end) / 2, x.low, x.high)), y(Math.max(depth, y.low))] : null;
        canvas.stroke(new Path().through(bins.map(bin => point(bin))), canvas.color(strain), 1.2);
    }
    genomeAxis(canvas, x, segment.name);
    return {
        x,
        probe(px, py) {
            const at = Math.round(x.invert(px));
            const bin = bins.find(({ start, end }) => at >= start && at < end);
            if (!bin || py < top || py > y.from) return null;
            const depth = strain => segment.depths[strain][bin.index];
            const strain =
                py < y.to
                    ? strains[Math.floor((py - top) / pitch)]
                    : nearest(strains, s => Math.abs(y(Math.max(1, depth(s))) - py));
            if (strain === undefined) return null;
            const v =
                py < y.to
                    ? nearest(marked[strain], variant => Math.abs(x(segment.positions[variant]) - px), 4)
                    : undefined;
            const letters = segment.bases[v]?.split(",");
            return [
                segment.strains[strain].name,
                `Depth ${whole(depth(strain))} near ${whole(at)}`,
                letters &&
                    `${whole(segment.positions[v])}: ${letters[alleleOf(segment, strain, v)]} (reference ${letters[0]})`,
            ];
        },
    };
}

function drawStrainReads(canvas, view, segment) {
    const x = across(canvas, view);
    canvas.legend([
        ["Mismatch", canvas.theme.ink, "tick"],
        ["Read", canvas.theme.soft],
    ]);
    const reads = segment.sampled_reads.map(({ name, strain, start, end, mismatches }) => ({
        name,
        strain,
        start: start - 0.5,
        end: end + 0.5,
        spans: [[start - 0.5, end + 0.5]],
        marks: mismatches,
    }));
    const find = drawPile(
        canvas,
        x,
        range(segment.k).map(strain => ({
            label: strainName(strain),
            reads: reads.filter(read => read.strain === strain),
        })),
        Math.max(8, 100 / segment.k),
    );
    genomeAxis(canvas, x, segment.name);
    return {
        x,
        probe(px, py) {
            const { read, at, onMark } = find(px, py);
            return (
                read && [
                    read.name,
                    `${segment.name}:${whole(at)}${onMark ? ", a mismatch" : ""}`,
                    `${strainName(read.strain)}: differs at ${count(read.marks.length, "base")}`,
                ]
            );
        },
    };
}
