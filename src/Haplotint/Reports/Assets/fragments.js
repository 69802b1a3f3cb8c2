// The reads of a block or a phase set under their haplotypes. Sites are evenly spaced.

/** Unpacks a pile's reads, the first time that it is drawn. */
function readsOf(pile) {
    return (pile.reads ??= pile.calls.map((runs, index) => {
        const calls = new Map();
        const spans = [];
        const color = pile.colors[index];
        for (let run = 0; run < runs.length; run += 2) {
            const [start, alleles] = [runs[run], runs[run + 1]];
            spans.push([start - 0.5, start + alleles.length - 0.5]);
            [...alleles].forEach((allele, i) => allele === "-" || calls.set(start + i, allele));
        }
        const sites = [...calls.keys()];
        const misses = pile.haplotypes.map(haplotype => sites.filter(site => haplotype[site] !== calls.get(site)));
        return {
            name: pile.names[index],
            color,
            calls,
            spans,
            start: spans[0][0],
            end: spans.at(-1)[1],
            marks: misses[color],
            pale: misses.some((other, h) => h !== color && other.length <= misses[color].length),
        };
    }));
}

/** `words` has allele(pile, site, number), site(pile, site), axis(pile) and sampling(pile). */
function fragmentsFigure(choice, words) {
    const letter = (pile, site, allele) =>
        allele === "-" ? "unknown" : words.allele(pile, site, parseInt(allele, 16));
    return new Figure({
        id: "pile",
        title: "Reads by haplotype",
        choice,
        narrowest: 12,
        extent: () => [-0.5, choice.current.positions.length - 0.5],
        caption: () =>
            "Each haplotype is a strip, strong where it has the rarer allele, over its reads. Scattered mismatches " +
            "are sequencing errors; a column or a run of them is a place to doubt. Drag to zoom. " +
            words.sampling(choice.current),
        draw(canvas, view) {
            const pile = choice.current;
            const x = across(canvas, view);
            const { theme } = canvas;
            const inView = range(pile.positions.length).filter(site => site + 0.5 > x.low && site - 0.5 < x.high);
            const usual = inView.map(site =>
                commonest(
                    pile.haplotypes
                        .map(alleles => alleles[site])
                        .filter(a => a !== "-")
                        .sort(),
                ),
            );
            canvas.legend([
                ["Mismatch", theme.ink, "tick"],
                ["Read", theme.soft],
                ["Fits another haplotype as well", theme.faint],
            ]);
            const find = drawPile(
                canvas,
                x,
                pile.haplotypes.map((alleles, h) => ({
                    label: `H${h + 1}`,
                    reads: readsOf(pile).filter(read => read.color === h),
                    drawHead: top =>
                        drawHaplotype(
                            canvas,
                            x,
                            top,
                            canvas.color(h),
                            inView.map((site, i) => ({
                                site,
                                known: alleles[site] !== "-",
                                rare: alleles[site] !== usual[i],
                                text: () => letter(pile, site, alleles[site]),
                            })),
                        ),
                })),
            );
            siteAxis(canvas, x, pile, words.axis(pile));
            return { x, probe: (px, py) => describe(pile, find(px, py)) };
        },
    });

    function describe(pile, { lane, inHead, read, at }) {
        if (!inHead && !read) return null;
        const site = clamp(at, 0, pile.positions.length - 1);
        const own = letter(pile, site, pile.haplotypes[lane][site]);
        if (inHead) return [`Haplotype ${lane + 1}`, `${words.site(pile, site)}: ${own}`];
        const call = read.calls.has(site) ? letter(pile, site, read.calls.get(site)) : "no call";
        return [
            read.name,
            `${words.site(pile, site)}: ${call}${read.marks.includes(site) ? `, but H${lane + 1} has ${own}` : ""}`,
            `H${lane + 1}: ${whole(read.marks.length)} of ${count(read.calls.size, "call")} differ`,
        ];
    }
}

/** A strip that is dark where the haplotype has the rarer allele, with the alleles spelled out once they fit. */
function drawHaplotype(canvas, x, top, color, cells) {
    const HEIGHT = 13;
    const [known, rare] = [new Path(), new Path()];
    const shown = cells.filter(cell => cell.known);
    for (const cell of shown) {
        const [left, width] = x.span(cell.site - 0.5, cell.site + 0.5, 0.1);
        (cell.rare ? rare : known).rect(left, top, width, HEIGHT);
    }
    canvas.fill(known, color, { opacity: 0.16 });
    canvas.fill(rare, color, { opacity: x.slope >= 9 ? 0.55 : 1 });
    for (const cell of x.slope >= 9 ? shown.filter(({ site }) => x.holds(site)) : []) {
        const text = cell.text();
        const fits = text.length === 1 || textWidth(text) < x.slope;
        canvas.text(x(cell.site), top + HEIGHT / 2, fits ? text : "*", "middle", { "font-size": 10 });
    }
    return HEIGHT + 3;
}

/** Where the sites are numbered without a gap, the ticks fall on round numbers. */
function siteAxis(canvas, x, { positions }, title) {
    const first = positions[0];
    const offset = positions.at(-1) - first === positions.length - 1 ? first : 0;
    const ticks = most => roundTicks(x.low + offset, x.high + offset, most).map(tick => tick - offset);
    axis(canvas, x, title, site => (site in positions ? whole(positions[site]) : null), ticks);
}
