// The read-overlap graph on a ring. Each haplotype has an arc, along which its reads lie in genome order, so edges
// within a haplotype run outside the ring and edges between haplotypes cross it.

function edgesOf(pile) {
    const CONFLICT = "2";
    const NONE = "0";
    return (pile.edgeList ??= range(pile.vertices).flatMap(a =>
        range(a)
            .map(b => ({ a, b, kind: pile.edges[(a * (a - 1)) / 2 + b] }))
            .filter(({ kind }) => kind !== NONE)
            .map(({ b, kind }) => ({ a, b, conflict: kind === CONFLICT })),
    ));
}

const isViolated = (edge, colors) => edge.conflict === (colors[edge.a] === colors[edge.b]);

class Ring {
    /** How far, in radii, the edges within a haplotype may bulge. */
    static BULGE = 0.26;

    constructor(pile, x, y, radius) {
        Object.assign(this, { pile, x, y, radius, angles: [], arcs: [] });
        const groups = pile.haplotypes.map((_, h) => range(pile.vertices).filter(v => pile.colors[v] === h));
        const filled = groups.filter(group => group.length).length;
        const gap = Math.min(0.3, 1.6 / filled);
        this.step = (2 * Math.PI - filled * gap) / pile.vertices;
        let angle = -Math.PI / 2 + gap / 2;
        groups.forEach((group, color) => {
            if (!group.length) return;
            group.forEach((v, i) => (this.angles[v] = angle + (i + 0.5) * this.step));
            this.arcs.push({ color, middle: angle + (group.length * this.step) / 2 });
            angle += group.length * this.step + gap;
        });
    }

    at(angle, radii = 1) {
        return [this.x + radii * this.radius * Math.cos(angle), this.y + radii * this.radius * Math.sin(angle)];
    }

    path(edges) {
        const path = new Path();
        for (const { a, b } of edges) {
            const [from, to] = [this.angles[a], this.angles[b]];
            const turn = to - from;
            path.step("M", ...this.at(from));
            if (this.pile.colors[a] !== this.pile.colors[b]) {
                path.step("C", ...this.at(from, 0.55), ...this.at(to, 0.55), ...this.at(to));
                continue;
            }
            const height = Ring.BULGE * Math.min(1, 0.15 + Math.sqrt(Math.abs(turn) / 1.5));
            // Two curves that meet on the ring's tangent follow it however far the ends lie apart.
            const middle = from + turn / 2;
            const crest = 1 + height;
            const lean = turn / 5;
            const out = crest / Math.cos(lean);
            path.step("C", ...this.at(from, crest), ...this.at(middle - lean, out), ...this.at(middle, crest));
            path.step("C", ...this.at(middle + lean, out), ...this.at(to, crest), ...this.at(to));
        }
        return path;
    }

    /** Thinner lines for more edges, so that a dense graph keeps its texture. */
    strokeEdges(canvas, edges, color, weight, attributes) {
        const width = clamp((weight * this.radius) / 12 / Math.sqrt(edges.length + 1), 0.12, 1.3);
        canvas.stroke(this.path(edges), color, width, attributes);
    }

    drawVertices(canvas, colors) {
        const size = clamp(0.62 * this.step * this.radius, 2, 6);
        this.angles.forEach((angle, v) => canvas.dot(...this.at(angle), size, canvas.color(colors[v])));
    }
}

function drawGraph(canvas, pile) {
    const { theme } = canvas;
    const edges = edgesOf(pile);
    const { colors } = pile;
    const LABEL_ROOM = 24;
    const pick = (conflict, violated) =>
        edges.filter(edge => edge.conflict === conflict && isViolated(edge, colors) === violated);
    const [conflict, consistent, joined, parted] = [
        pick(true, false),
        pick(false, false),
        pick(true, true),
        pick(false, true),
    ];
    canvas.legend([
        [`Conflict (${whole(conflict.length)})`, theme.faint, "line"],
        [`Consistent (${whole(consistent.length)})`, canvas.color(0), "line"],
        [`Violated conflict (${whole(joined.length)})`, theme.alarm, "line"],
        [`Violated consistent (${whole(parted.length)})`, theme.ink, "dashes"],
    ]);
    const half = Math.min(canvas.width, 420) / 2;
    const ring = new Ring(pile, canvas.width / 2, canvas.y + half - 10, (half - LABEL_ROOM) / (1 + Ring.BULGE));
    ring.strokeEdges(canvas, conflict, "#888888", 0.55, { opacity: 0.4 });
    ring.strokeEdges(canvas, parted, theme.ink, 0.45, { "stroke-dasharray": "4 3", opacity: 0.8 });
    for (const { color, middle } of ring.arcs) {
        ring.strokeEdges(
            canvas,
            consistent.filter(edge => colors[edge.a] === color),
            canvas.color(color),
            0.5,
            { opacity: 0.7 },
        );
        const label = ring.at(middle, 1 + Ring.BULGE + 14 / ring.radius);
        canvas.text(...label, `H${color + 1}`, "middle", { "font-weight": "bold" });
    }
    ring.strokeEdges(canvas, joined, theme.alarm, 0.6);
    const highlight = canvas.stroke(new Path(), theme.ink, 1);
    ring.drawVertices(canvas, colors);
    canvas.y += 2 * half - 14;

    return {
        probe(px, py) {
            const distance = v => Math.hypot(...ring.at(ring.angles[v]).map((at, i) => at - [px, py][i]));
            const v = nearest(range(pile.vertices), distance, 10);
            const own = edges.filter(({ a, b }) => a === v || b === v);
            highlight.setAttribute("d", ring.path(own).parts.join(""));
            const conflicts = own.filter(edge => edge.conflict).length;
            const violated = own.filter(edge => isViolated(edge, colors));
            return v === undefined
                ? null
                : [
                      pile.names[v],
                      `Haplotype ${colors[v] + 1}`,
                      `${conflicts} conflict and ${own.length - conflicts} consistent edges, ${violated.length} violated`,
                  ];
        },
    };
}

function graphFigure(choice) {
    return new Figure({
        id: "graph",
        title: "Read-overlap graph",
        half: true,
        follows: choice,
        draw: canvas => drawGraph(canvas, choice.current),
        caption() {
            const { vertices, names, label } = choice.current;
            return (
                `${label}${vertices < names.length ? `, the first ${vertices} of the reads drawn` : ""}. ` +
                "A dot is a read. Reads that clearly differ have a conflict edge, and should lie on different " +
                "haplotypes. Reads that agree have a consistent edge, which is violated harmlessly where two " +
                "haplotypes are alike."
            );
        },
    });
}
