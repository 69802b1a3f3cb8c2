// Phase sets along the contigs: all contigs at a glance, and one in detail.

const setsOf = track => track.sets.map(([start, end, sites]) => ({ start, end, sites }));
const spanText = ({ start, end }) => (start < end ? `${whole(start)}–${whole(end)}` : whole(start));
const lastPosition = track => track.bins.at(-1)[0] + track.bins.at(-1)[1];
const variantsOf = track => sum(track.bins, bin => bin[2]);

/** Where the sets that the page has no room for may lie. */
const specksOf = track =>
    track.sets.length < track.set_count ? track.bins.filter(bin => bin[3]).map(([start]) => start) : [];

function drawGenome(canvas, tracks, rows) {
    const labelWidth = highest(rows, track => textWidth(tracks.label(track))) + 10;
    const figures = track => {
        const phased = sum(track.bins, bin => bin[3]);
        return `${count(track.set_count, "set")}, ${percent(phased, variantsOf(track))}`;
    };
    canvas.left = clamp(labelWidth, canvas.left, canvas.width / 3);
    canvas.right -= highest(rows, track => textWidth(figures(track)));
    const x = across(canvas, [0, highest(rows, lastPosition)]);
    const middles = rows.map(track => {
        const y = canvas.y + 5.5;
        canvas.stroke(new Path().line(x(track.bins[0][0]), y, x(lastPosition(track)), y), canvas.theme.grid);
        canvas.text(canvas.width, y, figures(track), "end", { fill: canvas.theme.soft });
        drawSpans(canvas, x, tracks.label(track), setsOf(track), { mostRows: 1, specks: specksOf(track) });
        canvas.y -= 4;
        return y;
    });
    genomeAxis(canvas, x, "the contig");
    const trackAt = py => rows[nearest(range(rows.length), row => Math.abs(middles[row] - py), 9)];
    return {
        click: (px, py) => trackAt(py) && tracks.pick(trackAt(py)),
        probe: (px, py) => trackAt(py) && [tracks.label(trackAt(py)), count(variantsOf(trackAt(py)), "variant")],
    };
}

function genomeFigure(tracks) {
    const [MOST_ROWS, LEAST_SHARE] = [40, 0.005];
    const ranked = [...tracks.items].sort((a, b) => variantsOf(b) - variantsOf(a)).slice(0, MOST_ROWS);
    const rows = tracks.items.filter(
        track => ranked.includes(track) && variantsOf(track) >= LEAST_SHARE * variantsOf(ranked[0]),
    );
    return new Figure({
        id: "genome",
        title: "Phase sets on each contig",
        draw: canvas => drawGenome(canvas, tracks, rows),
        caption:
            "Neighboring sets alternate in shade, and a hatch stands for sets too short to draw. On the right are " +
            "the sets and the share of variants phased. Click a row to see it below." +
            (rows.length < data.track_count
                ? ` These are the ${rows.length} of ${whole(data.track_count)} with the most variants.`
                : ""),
    });
}

/** Joins a track's bins into ones of `width` bases, which is a multiple of their own. */
function joinBins(track, x, width) {
    const bins = [];
    for (const [position, , all, phased, sure, changed, ...depths] of track.bins) {
        const start = position - (position % width);
        if (start + width <= x.low || start >= x.high) continue;
        if (bins.at(-1)?.start !== start)
            bins.push({ start, end: start + width - 1, all: 0, phased: 0, sure: 0, changed: 0, depths: [] });
        const bin = bins.at(-1);
        Object.assign(bin, {
            all: bin.all + all,
            phased: bin.phased + phased,
            sure: bin.sure + sure,
            changed: bin.changed + changed,
        });
        depths.forEach((depth, h) => (bin.depths[h] = (bin.depths[h] ?? 0) + depth));
    }
    return bins;
}

function drawChanges(canvas, x, track) {
    const marks = new Path();
    for (const [start, length, , , , changed] of track.bins) {
        if (changed && x.holds(start + length / 2)) marks.rect(x(start + length / 2) - 0.5, canvas.y, 1, 11);
    }
    canvas.fill(marks, canvas.theme.ink);
    rowLabel(canvas, canvas.y + 5, "Changed");
    canvas.y += 20;
}

function drawConfidence(canvas, x, bins, width) {
    const { theme } = canvas;
    const layers = [
        ["all", theme.faint],
        ["phased", theme.alarm],
        ["sure", theme.soft],
    ];
    const y = panel(canvas, 110, `Variants per ${bases(width)}`, fromZero(highest(bins, bin => bin.all)), {
        integers: true,
    });
    layers.forEach(([key, color], layer) => {
        const bars = new Path();
        for (const bin of bins) {
            const [left, thickness] = x.span(bin.start, bin.end + 1);
            const below = bin[layers[layer + 1]?.[0]] ?? 0;
            if (bin[key] > below) bars.rect(left, y(bin[key]), 0.85 * thickness, y(below) - y(bin[key]));
        }
        canvas.fill(bars, color);
    });
    canvas.y += 18;
}

function drawDepths(canvas, x, bins, sets, ploidy) {
    const phased = bins.filter(bin => bin.phased);
    const y = panel(canvas, 130, "Depth (reads)", fromZero(highest(phased, bin => highest(bin.depths) / bin.phased)));
    // A line crosses bins without a phased site only inside a set.
    const bridges = phased.map(
        (bin, i) =>
            i === 0 ||
            phased[i - 1].end + 1 === bin.start ||
            sets.some(set => set.start <= phased[i - 1].end && set.end >= bin.start),
    );
    for (const h of range(ploidy)) {
        const point = bin =>
            h in bin.depths
                ? [x(clamp((bin.start + bin.end) / 2, x.low, x.high)), y(bin.depths[h] / bin.phased)]
                : null;
        canvas.stroke(
            new Path().through(phased.flatMap((bin, i) => (bridges[i] ? [point(bin)] : [null, point(bin)]))),
            canvas.color(h),
            1.4,
        );
    }
}

function drawContig(canvas, view, track, piles) {
    const x = across(canvas, view);
    const { theme } = canvas;
    const sets = setsOf(track);
    const ploidy = highest(track.bins, bin => bin.length - 6);
    const width = Math.max(data.bin_bases, 2 ** Math.ceil(Math.log2(5 / x.slope)));
    const bins = joinBins(track, x, width);
    canvas.legend([
        ["PQ 20 or more", theme.soft],
        ["PQ under 20", theme.alarm],
        ["Not phased", theme.faint],
        ...range(ploidy).map(h => [`H${h + 1}`, canvas.color(h), "line"]),
    ]);
    const findSet = drawSpans(canvas, x, "Sets", sets, { specks: specksOf(track) });
    const findCollapse = track.collapses.length
        ? drawSpans(
              canvas,
              x,
              "Collapsed",
              track.collapses.map(([start, end, a, b]) => ({ start, end, a, b })),
          )
        : () => null;
    if (track.bins.some(bin => bin[5])) drawChanges(canvas, x, track);
    drawConfidence(canvas, x, bins, width);
    drawDepths(canvas, x, bins, sets, ploidy);
    canvas.y += 10;
    const findPiece = drawSpans(
        canvas,
        x,
        "Reads",
        piles.items
            .filter(pile => pile.contig === track.contig && pile.sample === track.sample)
            .map(pile => ({ start: pile.positions[0], end: pile.positions.at(-1), pile })),
        { color: theme.faint },
    );
    canvas.y -= 6;
    genomeAxis(canvas, x, track.contig);
    return {
        x,
        click: (px, py) => findPiece(px, py) && piles.pick(findPiece(px, py).pile),
        probe(px, py) {
            const set = findSet(px, py);
            const collapse = findCollapse(px, py);
            if (findPiece(px, py)) return [findPiece(px, py).pile.label, "Click to see its reads below"];
            if (set)
                return [
                    `Phase set at ${spanText(set)}`,
                    `${bases(set.end - set.start + 1)}, ${count(set.sites, "variant")}`,
                ];
            if (collapse) return [`H${collapse.a + 1} and H${collapse.b + 1} are the same`, spanText(collapse)];
            const bin = bins.find(({ start, end }) => px >= x(start) && px <= x(end + 1));
            return (
                bin && [
                    `${track.contig}:${spanText(bin)}`,
                    `${whole(bin.phased)} of ${count(bin.all, "variant")} phased`,
                    `${whole(bin.phased - bin.sure)} with PQ under 20`,
                    bin.changed && count(bin.changed, "changed genotype"),
                    bin.phased && `Depths: ${bin.depths.map(depth => digits(depth / bin.phased, 2)).join(", ")}`,
                ]
            );
        },
    };
}

function contigFigure(tracks, piles) {
    return new Figure({
        id: "contig",
        title: "Along the contig",
        choice: tracks,
        narrowest: Math.max(100, 16 * data.bin_bases),
        extent() {
            const [start, end] = [tracks.current.bins[0][0], lastPosition(tracks.current)];
            const margin = (end - start) / 200 + 10;
            return [Math.max(0, start - margin), end + margin];
        },
        draw: (canvas, view) => drawContig(canvas, view, tracks.current, piles),
        caption() {
            const { sets, set_count: all, collapses, bins } = tracks.current;
            const kept = sum(data.tracks, track => track.collapses.length);
            return [
                "Haplotypes are linked only within a set; a hatch stands for sets too short to draw.",
                "PQ 20 is 1 chance in 100 that a variant is wrongly linked.",
                collapses.length && "Collapsed: the two haplotypes of these colors are the same there.",
                bins.some(bin => bin[5]) && "Changed: the reads overruled a genotype.",
                "Reads: click a piece to draw them below. Drag to zoom.",
                data.bin_bases > 1 && `Variants are summed in bins of at least ${bases(data.bin_bases)}.`,
                sets.length < all && `The ${whole(sets.length)} longest of ${whole(all)} sets are drawn.`,
                kept < data.collapse_count && "Only the longest collapsed stretches are drawn.",
                data.tracks.length < data.track_count &&
                    `The ${data.tracks.length} contigs with the most variants can be picked.`,
            ]
                .filter(Boolean)
                .join(" ");
        },
    });
}
