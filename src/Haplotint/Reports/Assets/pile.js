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
 * their colors. Those too short to draw, and the positions in `specks`, get a hatch, so that a crowd of them cannot
 * pass for one long span. Returns a function that finds the one at a point.
 */
function drawSpans(canvas, x, label, spans, { color = canvas.theme.soft, mostRows = 4, specks = [] } = {}) {
    const [PITCH, HEIGHT, HATCH] = [13, 11, 3];
    const top = canvas.y;
    const [hatch, ...shades] = range(3).map(() => new Path());
    const ofHaplotype = [];
    const rows = packRows(spans, x, 0);
    if (rows.length > mostRows) rows.push(rows.splice(mostRows - 1).flat());
    const isShort = span => !("a" in span) && (span.end - span.start) * x.slope < HATCH;
    rows.forEach((row, r) => {
        for (const [i, span] of row.filter(one => !isShort(one)).entries()) {
            const [left, width] = x.span(span.start, span.end);
            const stripes = "a" in span ? [span.a, span.b].map(h => (ofHaplotype[h] ??= new Path())) : [shades[i % 2]];
            const height = HEIGHT / stripes.length;
            stripes.forEach((path, part) =>
                path.rect(left, top + r * PITCH + part * height, Math.max(1, width - 1), height),
            );
        }
    });
    const short = [...specks, ...spans.filter(isShort).map(span => span.start)].filter(x.holds);
    for (const column of new Set(short.map(position => Math.floor(x(position) / HATCH))))
        hatch.rect(column * HATCH + 1, top + 3, 1, HEIGHT - 6);
    canvas.fill(hatch, color);
    canvas.fill(shades[0], color, { class: "spans" });
    canvas.fill(shades[1], canvas.theme.paper);
    canvas.fill(shades[1], color, { opacity: 0.55 });
    ofHaplotype.forEach((path, h) => canvas.fill(path, canvas.color(h)));
    rowLabel(canvas, top + 5, label);
    canvas.y += Math.max(1, rows.length) * PITCH + 8;
    const gap = (span, px) => Math.max(0, x(span.start) - px, px - x(span.end));
    return (px, py) =>
        px >= x.from && nearest(rows[Math.floor((py - top) / PITCH)] ?? [], span => gap(span, px), HATCH);
}
