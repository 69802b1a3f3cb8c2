// Numbers as words and lists as sums, the same in every locale.

const whole = number => Math.round(number).toLocaleString("en-US");
const count = (number, thing) => `${whole(number)} ${thing}${number === 1 ? "" : "s"}`;
const digits = (number, most = 3) => number.toLocaleString("en-US", { maximumSignificantDigits: most });

/** Never rounds a share that is short of the whole up to 100%. */
function percent(part, all = 1) {
    const share = all ? (100 * part) / all : 0;
    return `${share > 99.9 && share < 100 ? 99.9 : digits(share)}%`;
}

/** With zeros kept, so that a column lines up. */
const tabular = share => (100 * share).toFixed(share < 0.001 && share > 0 ? 3 : 2);

function bases(length) {
    const [size, unit] = [
        [1e9, "Gb"],
        [1e6, "Mb"],
        [1e3, "kb"],
    ].find(([least]) => length >= least) ?? [1, "bp"];
    return `${digits(length / size)} ${unit}`;
}

function compact(number) {
    const [size, unit] = [
        [1e9, "G"],
        [1e6, "M"],
        [1e3, "k"],
    ].find(([least]) => number >= least) ?? [1, ""];
    return digits(number / size) + unit;
}

const range = length => Array.from({ length }, (_, i) => i);
const sum = (items, value = item => item) => items.reduce((total, item) => total + value(item), 0);
const highest = (items, value = item => item) => items.reduce((most, item) => Math.max(most, value(item)), -Infinity);
const lowest = (items, value = item => item) => -highest(items, item => -value(item));
const clamp = (number, low, high) => Math.max(low, Math.min(high, number));

/** At most so many of the items, evenly spread, with the first and the last among them. */
function evenly(items, most) {
    const kept = Math.min(items.length, Math.floor(most));
    return range(kept).map(i => items[Math.round((i * (items.length - 1)) / Math.max(1, kept - 1))]);
}

/** The item with the lowest distance, if that is within reach. */
function nearest(items, distance, reach = Infinity) {
    let best;
    for (const item of items) {
        const next = distance(item);
        if (next <= reach) [best, reach] = [item, next];
    }
    return best;
}

/** The value that occurs most often; of equals, the first. */
function commonest(values) {
    const counts = new Map();
    for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
    return nearest([...counts.keys()].reverse(), value => -counts.get(value));
}
