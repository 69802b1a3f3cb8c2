// What every report has: the headline, the numbers that matter, and the warnings.

const data = JSON.parse(document.getElementById("data").textContent);

/** Makes an element. Strings among the children become text, and nulls are passed over. */
function html(tag, properties = {}, ...children) {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children.flat().filter(Boolean));
    return element;
}

const show = element => document.querySelector("main").appendChild(element);
const button = (sign, title, onclick) => html("button", { type: "button", title, ariaLabel: title, onclick }, sign);
const note = words => words && show(html("p", { className: "note" }, words));

/** Each number is [id, label, value, remark]. */
function showTop(headline, numbers, checks) {
    document.title = `${headline} · Haplotint`;
    show(
        html(
            "header",
            {},
            html("h1", {}, headline),
            html("p", {}, `Haplotint ${data.version} · `, html("code", {}, data.command)),
        ),
    );
    show(verdict(checks));
    show(
        html(
            "dl",
            { className: "numbers" },
            numbers.map(([id, label, value, remark]) =>
                html(
                    "div",
                    {},
                    html("dt", {}, label),
                    html("dd", {}, html("span", { id }, value), html("small", {}, remark)),
                ),
            ),
        ),
    );
}

function verdict(checks) {
    if (data.warning_count === 0)
        return html("section", { className: "verdict" }, html("strong", {}, "No warnings. "), `Checked: ${checks}.`);
    const more = data.warning_count - data.warnings.length;
    // A warning that opens with the name of a file or a strain must keep its case.
    const sentence = warning => warning.replace(/^[a-z]+ /, word => word[0].toUpperCase() + word.slice(1));
    return html(
        "section",
        { className: "verdict doubts" },
        html("strong", {}, count(data.warning_count, "warning")),
        html(
            "ul",
            {},
            [...data.warnings.map(sentence), ...(more ? [`And ${whole(more)} more.`] : [])].map(warning =>
                html("li", {}, warning),
            ),
        ),
    );
}

/** Draws the figures, and again whenever the page's width or the color scheme changes. */
function drawFigures() {
    const main = document.querySelector("main");
    let width = main.clientWidth;
    const drawAll = () => Figure.all.forEach(figure => figure.draw());
    drawAll();
    new ResizeObserver(() => {
        if (width === main.clientWidth) return;
        width = main.clientWidth;
        requestAnimationFrame(drawAll);
    }).observe(main);
    prefersDark.addEventListener("change", drawAll);
    addEventListener("scroll", () => showTip(null));
}
