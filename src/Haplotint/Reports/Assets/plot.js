// Scales and titled axes.

/** Maps values from `low` to `high` onto pixels from `from` to `to`. */
function scale([low, high], [from, to], { log = false } = {}) {
    const bend = log ? Math.log10 : value => value;
    const slope = (to - from) / (bend(high) - bend(low) || 1);
    const at = value => from + slope * (bend(value) - bend(low));
    return Object.assign(at, {
        low,
        high,
        from,
        to,
        slope,
        invert: pixel => low + (pixel - from) / slope,
        holds: value => value >= low && value <= high,
        ticks: most => (log ? logTicks(low, high, most) : roundTicks(low, high, most)),
        /** The left edge and the width of what is in view of a span, no thinner than `least`. */
        span(start, end, least = 1) {
            const [left, right] = [at(Math.max(start, low)), at(Math.min(end, high))];
            return right - left >= least ? [left, right - left] : [(left + right - least) / 2, least];
        },
    });
}

const across = (canvas, view, options) => scale(view, [canvas.left, canvas.right], options);

function roundStep(span, most) {
    const power = 10 ** Math.floor(Math.log10(span / most));
    return power * [1, 2, 5, 10].find(factor => span / (factor * power) <= most);
}

function roundTicks(low, high, most) {
    const step = roundStep(high - low || 1, Math.max(2, most));
    const first = Math.ceil(low / step);
    return range(Math.floor(high / step + 1e-9) - first + 1).map(i => Number(((first + i) * step).toPrecision(12)));
}

function logTicks(low, high, most) {
    const first = Math.floor(Math.log10(low));
    const powers = range(Math.ceil(Math.log10(high)) - first + 1);
    const ticks = factors =>
        powers
            .flatMap(i => factors.map(factor => Number(`${factor}e${first + i}`)))
            .filter(tick => tick >= low && tick <= high);
    const fitting = [
        [1, 2, 5],
        [1, 3],
    ]
        .map(ticks)
        .find(some => some.length <= most);
    return fitting ?? ticks([1]).filter((_, i, all) => i % Math.ceil(all.length / (most + 1)) === 0);
}

/** From zero to a round number that is at least `most`. */
function fromZero(most) {
    const step = roundStep(most > 0 ? most : 1, 4);
    return [0, step * Math.max(1, Math.ceil(most / step))];
}

/** The powers of ten around some values. */
const decades = (low, high) => [10 ** Math.floor(Math.log10(low)), 10 ** Math.floor(Math.log10(high) + 1 - 1e-9)];

/** Starts a plot below what is drawn, with grid lines and a titled vertical axis, and returns its scale. */
function panel(canvas, height, title, domain, { log = false, format = compact, integers = false } = {}) {
    const top = canvas.y + 6;
    const y = scale(domain, [top + height, top], { log });
    const grid = new Path();
    for (const tick of y.ticks(height / 22).filter(value => !integers || Number.isInteger(value))) {
        grid.line(canvas.left, y(tick), canvas.right, y(tick));
        canvas.text(canvas.left - 6, y(tick), format(tick), "end", { fill: canvas.theme.soft });
    }
    canvas.stroke(grid, canvas.theme.grid);
    sideTitle(canvas, top + height / 2, title);
    canvas.y = top + height;
    return y;
}

function sideTitle(canvas, y, title) {
    canvas.text(8, y, title, "middle", { transform: `rotate(-90 8 ${Math.round(y)})` });
}

/** Ends the plots above with a titled horizontal axis. A tick that `format` gives no label for is left out. */
function axis(canvas, x, title, format = tick => (Number.isInteger(tick) ? whole(tick) : null), ticks = x.ticks) {
    const y = canvas.y;
    const marks = new Path().line(x.from, y, x.to, y);
    const fit = some => some.slice(1).every((tick, i) => x(tick) - x(some[i]) >= 16 + textWidth(format(tick) ?? ""));
    for (const tick of [10, 7, 5, 3].map(most => ticks(most)).find(fit) ?? ticks(2)) {
        const label = format(tick);
        if (label === null) continue;
        marks.line(x(tick), y, x(tick), y + 4);
        const middle = Math.min(x(tick), canvas.width - textWidth(label) / 2);
        canvas.text(middle, y + 14, label, "middle", { fill: canvas.theme.soft });
    }
    canvas.stroke(marks, canvas.theme.soft);
    const center = Math.min((x.from + x.to) / 2, canvas.width - textWidth(title) / 2);
    canvas.text(Math.max(center, canvas.width / 2), y + 33, shorten(title, canvas.width), "middle");
    canvas.y = y + 42;
}

/** An axis of positions on a contig, in the unit that keeps its labels short. */
function genomeAxis(canvas, x, contig) {
    const span = x.high - x.low;
    const [size, unit] = span > 2e6 ? [1e6, "Mb"] : span > 2e4 ? [1e3, "kb"] : [1, "bp"];
    axis(canvas, x, `Position on ${contig} (${unit})`, tick =>
        Number.isInteger(tick) ? digits(tick / size, 12) : null,
    );
}

/** Names a row of a figure, in the left margin. */
function rowLabel(canvas, y, label, attributes = {}) {
    canvas.text(canvas.left - 6, y, shorten(label, canvas.left - 6), "end", attributes);
}
