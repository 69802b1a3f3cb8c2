// How the strains of a segment relate: a tree, and the table of differences that it is made from.

const strainName = index => `strain${index + 1}`;
const distance = (segment, a, b) => (a === b ? 0 : segment.distances[Math.max(a, b)][Math.min(a, b)]);

/** Average linkage (UPGMA). A node has its leaves, its children, and the mean distance between those. */
function treeOf(segment) {
    const nodes = range(segment.k).map(strain => ({ leaves: [strain], children: [], height: 0 }));
    while (nodes.length > 1) {
        const pairs = nodes.flatMap((a, i) =>
            nodes
                .slice(i + 1)
                .map(b => ({
                    children: [a, b],
                    height:
                        sum(a.leaves, one => sum(b.leaves, other => distance(segment, one, other))) /
                        a.leaves.length /
                        b.leaves.length,
                })),
        );
        const joined = nearest(pairs.reverse(), pair => pair.height);
        const [a, b] = joined.children;
        nodes.splice(nodes.indexOf(b), 1);
        nodes[nodes.indexOf(a)] = { ...joined, leaves: [...a.leaves, ...b.leaves] };
    }
    return nodes[0];
}

const rowPitch = rows => clamp(Math.floor(300 / rows), 16, 34);

function drawTree(canvas, segment) {
    const tree = (segment.tree ??= treeOf(segment));
    const pitch = rowPitch(segment.k);
    const top = canvas.y;
    const branches = new Path();
    canvas.left += 8;
    const x = across(canvas, fromZero(tree.height));
    const place = node => {
        if (!node.children.length) return top + (tree.leaves.indexOf(node.leaves[0]) + 0.5) * pitch;
        const [[a, ya], [b, yb]] = node.children.map(child => [child, place(child)]);
        branches.through([
            [x(a.height), ya],
            [x(node.height), ya],
            [x(node.height), yb],
            [x(b.height), yb],
        ]);
        return (ya + yb) / 2;
    };
    place(tree);
    canvas.stroke(branches, canvas.theme.soft, 1.5);
    tree.leaves.forEach((strain, row) => {
        canvas.dot(x(0), top + (row + 0.5) * pitch, 4.5, canvas.color(strain));
        canvas.text(x(0) - 10, top + (row + 0.5) * pitch, strainName(strain), "end");
    });
    canvas.y += segment.k * pitch + 4;
    axis(canvas, x, "Mean number of differing variants");
}

function drawDistances(canvas, segment) {
    const order = (segment.tree ??= treeOf(segment)).leaves;
    const top = canvas.y;
    const { theme } = canvas;
    const width = Math.min(70, (canvas.right - canvas.left) / segment.k);
    const height = rowPitch(segment.k);
    const most = Math.max(1, highest(segment.distances.flat()));
    const spelled = 0.8 * textWidth(`${most}`) + 2 < width;
    order.forEach((a, row) => {
        rowLabel(canvas, top + (row + 0.5) * height, strainName(a));
        if (width > 12 || row % 3 === 0)
            canvas.text(canvas.left + (row + 0.5) * width, top + segment.k * height + 12, `${a + 1}`, "middle", {
                fill: theme.soft,
            });
        order.forEach((b, column) => {
            if (a === b) return;
            const [x, y, share] = [canvas.left + column * width, top + row * height, distance(segment, a, b) / most];
            canvas.fill(new Path().rect(x, y, width - 1, height - 1), theme.soft, { opacity: 0.06 + 0.5 * share });
            if (spelled)
                canvas.text(x + width / 2, y + height / 2, `${distance(segment, a, b)}`, "middle", { "font-size": 10 });
        });
    });
    canvas.text(canvas.left + (segment.k * width) / 2, top + segment.k * height + 31, "Strain", "middle");
    canvas.y += segment.k * height + 42;
    return {
        probe(px, py) {
            const [a, b] = [order[Math.floor((py - top) / height)], order[Math.floor((px - canvas.left) / width)]];
            return a >= 0 && b >= 0 && a !== b
                ? [`${strainName(a)} and ${strainName(b)}`, `differ at ${count(distance(segment, a, b), "variant")}`]
                : null;
        },
    };
}
