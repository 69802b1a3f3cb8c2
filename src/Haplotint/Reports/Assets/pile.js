// Reads stacked in a lane for each haplotype or strain, with their mismatches marked.

/** Gives each read in view, in order of start, the first row that has room for it and a gap of some pixels. */
function packRows(reads, x, gap) {
    const rows = [];
    for (const read of reads
        .filter(({ start, end }) => end > x.low && start < x.high)
        .sort((a, b) => a.start - b.start)) {
        const row = rows.find(taken => taken.at(-1).end + gap / x.slope <= read.start);
        if (row) row.push(read);
        else rows.push([read]);
    }
    return rows;
}

/**
 * A read has start, end, spans ([start, end] each), marks (the middles of its mismatches), and may be pale.
 * A lane has a label and its reads, and may have drawHead(top), which returns the height it took.
 * Returns a function that finds the lane and the read at a point.
 */
function drawPile(canvas, x, lanes, mostRows = Infinity) {
    const TARGET_HEIGHT = 400;
    const LANE_GAP = 10;
    const LEAST_LANE = 14;
    const rowsOf = lanes.map(lane => evenly(packRows(lane.reads, x, 2), mostRows));
    const pitch = clamp(Math.floor(TARGET_HEIGHT / sum(rowsOf, rows => rows.length)), 3, 10);
    const placed = lanes.map((lane, index) => {
        const top = canvas.y;
        const rowsTop = top + (lane.drawHead?.(top) ?? 0);
        const rows = rowsOf[index];
        drawRows(canvas, x, rows, rowsTop, pitch, canvas.color(index));
        const bottom = Math.max(rowsTop + rows.length * pitch, top + LEAST_LANE);
        rowLabel(canvas, top + 6, lane.label, { "font-weight": "bold" });
        canvas.y = bottom + LANE_GAP;
        return { index, top, rowsTop, bottom, rows };
    });
    canvas.y -= LANE_GAP / 2;
    return (px, py) => {
        const lane = placed.find(({ top, bottom }) => py >= top && py < bottom);
        const at = x.invert(px);
        const reach = 1 / x.slope;
        if (!lane || !x.holds(at)) return {};
        const row = lane.rows[Math.floor((py - lane.rowsTop) / pitch)];
        const read = row?.find(({ start, end }) => at >= start - reach && at <= end + reach);
        const mark = read && nearest(read.marks, middle => Math.abs(middle - at), Math.max(0.5, 2 / x.slope));
        return {
            lane: lane.index,
            inHead: py < lane.rowsTop,
            read,
            at: Math.round(mark ?? at),
            onMark: mark !== undefined,
        };
    };
}

function drawRows(canvas, x, rows, top, pitch, color) {
    const [solid, pale, links, marks] = range(4).map(() => new Path());
    const height = pitch - (pitch > 6 ? 2 : 1);
    rows.forEach((reads, row) => {
        const y = top + row * pitch;
        const box = (path, start, end, least) => {
            const [left, width] = x.span(start, end, least);
            if (end > x.low && start < x.high) path.rect(left, y, width, height);
        };
        for (const read of reads) {
            const [left, width] = x.span(read.start, read.end);
            if (read.spans.length > 1) links.line(left, y + height / 2, left + width, y + height / 2);
            for (const [start, end] of read.spans) box(read.pale ? pale : solid, start, end, 1);
            for (const middle of read.marks)
                box(marks, middle - 0.5, middle + 0.5, read.marks.length > width / 6 ? 0.6 : 1.5);
        }
    });
    canvas.stroke(links, color, 0.6, { opacity: 0.5 });
    canvas.fill(solid, color, { class: "reads", opacity: 0.8 });
    canvas.fill(pale, color, { opacity: 0.3 });
    canvas.fill(marks, canvas.theme.ink, { class: "mismatches" });
}

/**
 * Draws blocks, sets and the like, in more rows where they interleave. One that names two haplotypes, a and b, takes
 * their colors. Returns a function that finds the one at a point.
 */
function drawSpans(canvas, x, label, spans, color = canvas.theme.soft) {
    const MOST_ROWS = 4;
    const PITCH = 13;
    const HEIGHT = 11;
    const top = canvas.y;
    const paths = [new Path(), new Path()];
    const ofHaplotype = [];
    const rows = packRows(spans, x, 0);
    rows.push(...(rows.length > MOST_ROWS ? [rows.splice(MOST_ROWS - 1).flat()] : []));
    rows.forEach((row, r) =>
        row.forEach((span, i) => {
            const [left, width] = x.span(span.start, span.end);
            const box = (path, part = 0, parts = 1) =>
                path.rect(
                    left,
                    top + r * PITCH + (part * HEIGHT) / parts,
                    width > 4 ? width - 1 : width,
                    HEIGHT / parts,
                );
            if ("a" in span) [span.a, span.b].forEach((h, part) => box((ofHaplotype[h] ??= new Path()), part, 2));
            else box(paths[i % 2]);
        }),
    );
    canvas.fill(paths[0], color, { class: "spans" });
    canvas.fill(paths[1], color, { opacity: 0.55 });
    ofHaplotype.forEach((path, h) => canvas.fill(path, canvas.color(h)));
    rowLabel(canvas, top + 5, label);
    canvas.y += Math.max(1, rows.length) * PITCH + 8;
    return (px, py) =>
        px >= x.from &&
        nearest(
            rows[Math.floor((py - top) / PITCH)] ?? [],
            span => Math.max(0, x(span.start) - px, px - x(span.end)),
            2,
        );
}
