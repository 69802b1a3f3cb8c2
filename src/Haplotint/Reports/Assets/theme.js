// The figures' colors. They are written into the SVG as values, so that a saved figure looks the same in any editor.
// The first series are Okabe and Ito's, and the rest Paul Tol's, both made for color-blind readers. Past the last
// they repeat, so figures also name each haplotype and strain.

const LIGHT = {
    paper: "#ffffff",
    ink: "#1b2028",
    soft: "#566070",
    grid: "#e6e8ec",
    faint: "#c5cad3",
    alarm: "#c4121a",
    series: [
        "#0072b2",
        "#e69f00",
        "#009e73",
        "#cc79a7",
        "#56b4e9",
        "#d55e00",
        "#999933",
        "#332288",
        "#882255",
        "#44aa99",
    ],
};

const DARK = {
    paper: "#191d23",
    ink: "#f2f4f7",
    soft: "#a0a9b6",
    grid: "#2b313a",
    faint: "#4c5563",
    alarm: "#ff6b5e",
    series: [
        "#2f8fd0",
        "#e69f00",
        "#0fae83",
        "#cc79a7",
        "#8ccdf3",
        "#e2701c",
        "#b5b544",
        "#8577e0",
        "#b5477e",
        "#6cc7b8",
    ],
};

const prefersDark = matchMedia("(prefers-color-scheme: dark)");
