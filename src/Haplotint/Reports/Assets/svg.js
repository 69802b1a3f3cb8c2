// Drawing in SVG, from the top down. All text is set as text, so no name in the data can become markup.

const FONT = "Helvetica, Arial, sans-serif";
const FONT_SIZE = 12;
const ruler = Object.assign(document.createElement("canvas").getContext("2d"), { font: `${FONT_SIZE}px ${FONT}` });

const textWidth = text => ruler.measureText(text).width;
const shorten = (text, width) =>
    textWidth(text) <= width ? text : `${text.slice(0, (text.length * width) / textWidth(text) - 2)}…`;

/** Many shapes of one style as a single path, which keeps a figure of thousands of reads quick and small. */
class Path {
    parts = [];

    step(command, ...numbers) {
        this.parts.push(command + numbers.map(number => Math.round(10 * number) / 10).join(" "));
        return this;
    }

    rect(x, y, width, height) {
        return this.step("M", x, y).step("h", width).step("v", height).step("h", -width).step("z");
    }

    line(x1, y1, x2, y2) {
        return this.step("M", x1, y1).step("L", x2, y2);
    }

    triangle(x, y, size) {
        return this.step("M", x - size, y)
            .step("h", 2 * size)
            .step("L", x, y + 1.8 * size)
            .step("z");
    }

    /** Joins [x, y] points, and lifts the pen at each null. A point that stands alone gets a dash. */
    through(points) {
        points.forEach((point, i) => {
            if (point && points[i - 1]) this.step("L", ...point);
            else if (point) this.step("M", ...point).step("h", points[i + 1] ? 0 : 1.5);
        });
        return this;
    }
}

class Canvas {
    /** How far down the drawing has come. */
    y = 2;

    constructor(width, theme) {
        Object.assign(this, { width, theme, left: 62, right: width - 12 });
        this.root = document.createElementNS("http://www.w3.org/2000/svg", "svg");
        this.root.setAttribute("font-family", FONT);
        this.root.setAttribute("font-size", FONT_SIZE);
        this.background = this.add("rect", { width, fill: theme.paper });
    }

    color(series) {
        return this.theme.series[series % this.theme.series.length];
    }

    add(tag, attributes) {
        const element = document.createElementNS(this.root.namespaceURI, tag);
        for (const [name, value] of Object.entries(attributes))
            element.setAttribute(name, typeof value === "number" ? Math.round(100 * value) / 100 : value);
        return this.root.appendChild(element);
    }

    fill(path, color, attributes = {}) {
        return this.add("path", { d: path.parts.join(""), fill: color, ...attributes });
    }

    stroke(path, color, width = 1, attributes = {}) {
        return this.fill(path, "none", {
            stroke: color,
            "stroke-width": width,
            "stroke-linejoin": "round",
            ...attributes,
        });
    }

    dot(x, y, radius, color, attributes = {}) {
        return this.add("circle", { cx: x, cy: y, r: radius, fill: color, ...attributes });
    }

    /** Sets text with its middle at height y. */
    text(x, y, words, anchor = "start", attributes = {}) {
        const middle = 0.35 * (attributes["font-size"] ?? FONT_SIZE);
        const style = { x, y: y + middle, fill: this.theme.ink, "text-anchor": anchor, ...attributes };
        this.add("text", style).textContent = words;
    }

    /** Each entry is [label, color, shape], the shape being box, tick, line, dashes, dot, ring or triangle. */
    legend(entries) {
        const start = this.width > 600 ? this.left : 0;
        let x = start;
        for (const [label, color, shape = "box"] of entries) {
            const swatch = shape === "line" || shape === "dashes" ? 18 : 10;
            const width = swatch + 5 + textWidth(label);
            if (x > start && x + width > this.width) [x, this.y] = [start, this.y + 18];
            this.swatch(x, this.y + 8, color, shape);
            this.text(x + swatch + 5, this.y + 8, label, "start", { fill: this.theme.soft });
            x += width + 14;
        }
        this.y += 28;
    }

    swatch(x, y, color, shape) {
        if (shape === "box") this.fill(new Path().rect(x, y - 5, 10, 10), color);
        else if (shape === "tick") this.fill(new Path().rect(x + 4, y - 5, 2.5, 10), color);
        else if (shape === "triangle") this.fill(new Path().triangle(x + 5, y - 4, 4.5), color);
        else if (shape === "dot") this.dot(x + 5, y, 4, color);
        else if (shape === "ring") this.dot(x + 5, y, 3.5, "none", { stroke: color, "stroke-width": 1.5 });
        else
            this.stroke(
                new Path().line(x, y, x + 18, y),
                color,
                2,
                shape === "dashes" ? { "stroke-dasharray": "4 3" } : {},
            );
    }

    finish() {
        const height = Math.ceil(this.y + 2);
        this.background.setAttribute("height", height);
        for (const [name, value] of Object.entries({
            width: this.width,
            height,
            viewBox: `0 0 ${this.width} ${height}`,
        }))
            this.root.setAttribute(name, value);
        return this.root;
    }
}
