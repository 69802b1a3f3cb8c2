// A figure on the page: its title and caption, and what the reader can do with it: pick, zoom, hover and save.

/** One of several items, which figures share. */
class Choice {
    listeners = [];

    constructor(name, items, label, first = items[0]) {
        Object.assign(this, { name, items, label, current: first });
    }

    pick(item) {
        this.current = item;
        this.listeners.forEach(listener => listener());
    }

    /** Null where there is nothing to choose. */
    menu() {
        if (this.items.length < 2) return null;
        const options = this.items.map(item => html("option", {}, this.label(item)));
        const menu = html(
            "select",
            { ariaLabel: this.name, onchange: () => this.pick(this.items[menu.selectedIndex]) },
            options,
        );
        const follow = () => (menu.selectedIndex = this.items.indexOf(this.current));
        this.listeners.push(follow);
        follow();
        return menu;
    }
}

/**
 * The plan has: id, title, caption (text, or a function giving it), and draw(canvas, view). It may have half (of the
 * page's width), choice (offered here), follows (a choice offered elsewhere), and, to allow zooming, extent() and
 * narrowest. draw may return { x, probe(x, y), click(x, y) }: its scale, and the lines that describe a point.
 */
class Figure {
    static all = [];

    constructor(plan) {
        this.plan = plan;
        this.drawing = html("div", { className: plan.extent ? "drawing zooms" : "drawing" });
        this.caption = html("figcaption");
        const bar = html(
            "div",
            { className: "bar" },
            html("h2", {}, plan.title),
            plan.choice?.menu(),
            html(
                "span",
                {},
                plan.extent && this.zoomButtons(),
                button("SVG", "Save as SVG", () => this.save()),
            ),
        );
        show(
            html(
                "figure",
                { id: plan.id, className: plan.half ? "card half" : "card" },
                bar,
                this.drawing,
                this.caption,
            ),
        );
        for (const choice of [plan.choice, plan.follows]) choice?.listeners.push(() => this.zoomTo(null));
        this.listen();
        Figure.all.push(this);
    }

    get view() {
        return this.zoom ?? this.plan.extent?.();
    }

    draw() {
        const { plan } = this;
        const canvas = new Canvas(this.drawing.clientWidth, prefersDark.matches ? DARK : LIGHT);
        this.drawn = plan.draw(canvas, this.view) ?? {};
        this.drawing.replaceChildren(Object.assign(canvas.finish(), { role: "img", ariaLabel: plan.title }));
        this.caption.textContent = typeof plan.caption === "function" ? plan.caption() : plan.caption;
        this.whenZoomed?.forEach(control => (control.disabled = !this.zoom));
    }

    /** Saves what is in view, on white and at one width, whatever the screen. */
    save() {
        const canvas = new Canvas(this.plan.half ? 520 : 1000, LIGHT);
        this.plan.draw(canvas, this.view);
        const file = new Blob([new XMLSerializer().serializeToString(canvas.finish())], { type: "image/svg+xml" });
        html("a", { href: URL.createObjectURL(file), download: `${this.plan.id}.svg` }).click();
    }

    zoomButtons() {
        const move = (shift, factor) => () => {
            const [low, high] = this.view;
            const middle = (low + high) / 2 + shift * (high - low);
            const half = (factor * (high - low)) / 2;
            this.zoomTo([middle - half, middle + half]);
        };
        this.whenZoomed = [
            button("−", "Zoom out", move(0, 2)),
            button("←", "Move left", move(-0.5, 1)),
            button("→", "Move right", move(0.5, 1)),
            button("All", "Show all", () => this.zoomTo(null)),
        ];
        return [button("+", "Zoom in", move(0, 0.5)), ...this.whenZoomed];
    }

    zoomTo(view) {
        this.zoom = null;
        if (view) {
            const [low, high] = this.plan.extent();
            const span = Math.max(view[1] - view[0], this.plan.narrowest);
            const start = clamp((view[0] + view[1] - span) / 2, low, high - span);
            if (span < high - low) this.zoom = [start, start + span];
        }
        this.draw();
    }

    listen() {
        const SHORTEST_DRAG = 8;
        const { drawing } = this;
        const brush = html("div", { className: "brush" });
        const pointOf = event => {
            const box = drawing.getBoundingClientRect();
            return [event.clientX - box.left, event.clientY - box.top];
        };
        let dragStart = null;
        const dragged = x => dragStart !== null && Math.abs(x - dragStart) >= SHORTEST_DRAG;
        drawing.onpointerdown = event => {
            dragStart = this.plan.extent && event.button === 0 ? pointOf(event)[0] : null;
            if (dragStart !== null) drawing.setPointerCapture(event.pointerId);
        };
        drawing.onpointermove = event => {
            const [x, y] = pointOf(event);
            showTip(dragged(x) ? null : this.drawn.probe?.(x, y), event);
            if (!dragged(x)) return;
            Object.assign(brush.style, { left: `${Math.min(x, dragStart)}px`, width: `${Math.abs(x - dragStart)}px` });
            drawing.append(brush);
        };
        drawing.onpointerup = event => {
            const [x, y] = pointOf(event);
            if (dragged(x)) {
                this.zoomTo([Math.min(x, dragStart), Math.max(x, dragStart)].map(this.drawn.x.invert));
            } else {
                showTip(this.drawn.probe?.(x, y), event);
                this.drawn.click?.(x, y);
            }
            drawing.onpointercancel();
        };
        drawing.onpointercancel = () => {
            dragStart = null;
            brush.remove();
        };
        // A finger leaves as soon as it has tapped, and its tip stays until the page scrolls.
        drawing.onpointerleave = event => event.pointerType === "touch" || showTip(null);
        drawing.ondblclick = () => this.zoomTo(null);
    }
}

function showTip(lines, event) {
    const tip = document.getElementById("tip");
    const GAP = 14;
    tip.hidden = !lines;
    if (!lines) return;
    tip.textContent = lines.filter(Boolean).join("\n");
    tip.style.left = "0";
    const below = event.clientY + GAP + tip.offsetHeight < innerHeight;
    tip.style.left = `${clamp(event.clientX + GAP, 0, document.body.clientWidth - tip.offsetWidth - 4)}px`;
    tip.style.top = `${below ? event.clientY + GAP : event.clientY - GAP - tip.offsetHeight}px`;
}
