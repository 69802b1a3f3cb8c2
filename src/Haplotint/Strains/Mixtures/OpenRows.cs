using System.Numerics;

namespace Haplotint.Strains;

/// <summary>
/// One thread's part of a <see cref="Front"/>: of the rows that are dealt to it, those that cover the site, each
/// with its chance of belonging to each strain. Tables by call have a lane for each strain.
/// </summary>
internal sealed class OpenRows(CallMatrix matrix, Mixture mixture, int part, int parts)
{
    public const int Codes = Limits.AllelesPerSite * Grades.Count;

    private const int FirstCapacity = 1024;

    // Rows are dealt out this many at a time, so that a thread need not read the memory of the others'.
    private const int Hand = 16;

    private Row[] rows = [];
    private byte[] calls = [];
    private float[] copies = [];
    private Vector<float>[] costs = [], chances = [];
    private int width;

    // The rows that are yet to come (in this order, to the left), and how much of one is owed where only a share
    // is taken.
    private int[]? byEnd;
    private int nextRow;
    private double due;

    public int Count { get; private set; }

    /// <summary>By call, the expected number of fragments.</summary>
    public Vector<float>[] Counts { get; private set; } = [];

    /// <summary>By call, the votes of the last <see cref="Tally"/>.</summary>
    public Vector<float>[] Votes { get; private set; } = [];

    public ReadOnlySpan<Row> Rows => rows.AsSpan(0, Count);

    /// <summary>Each row's call at the site.</summary>
    public ReadOnlySpan<byte> Calls => calls.AsSpan(0, Count);

    public Column Column => new(Calls, copies, chances, width);

    public ReadOnlySpan<float> Chances(int index) => Mixture.LanesOf(chances.AsSpan(index * width, width));

    public void Begin(bool leftward) =>
        (byEnd, nextRow, due, Count) = (leftward ? matrix.RowsByEnd : null, part * Hand, 0, 0);

    /// <summary>Works out every row's chances anew.</summary>
    public void Reweigh(Vector<float>[] frequencies)
    {
        if (width != mixture.Width)
        {
            width = mixture.Width;
            (costs, chances) = (new Vector<float>[rows.Length * width], new Vector<float>[rows.Length * width]);
            (Counts, Votes) = (new Vector<float>[Codes * width], new Vector<float>[Codes * width]);
        }

        for (int i = 0; i < Count; i++)
            Weigh(i, frequencies);
    }

    /// <summary>Lets go of the rows that do not cover a site, and reads the others' calls there.</summary>
    public void MoveTo(int site)
    {
        var (held, called, count) = (rows, calls, Count);
        for (int i = 0; i < count;)
        {
            ref var row = ref held[i];
            if ((uint)(site - row.First) < (uint)row.Length)
            {
                called[i++] = row[site];
                continue;
            }

            (row, copies[i]) = (held[--count], copies[count]);
            costs.AsSpan(count * width, width).CopyTo(costs.AsSpan(i * width));
            chances.AsSpan(count * width, width).CopyTo(chances.AsSpan(i * width));
        }

        Count = count;
    }

    /// <summary>Takes in a share of the rows that the sweep meets at a site.</summary>
    public void TakeIn(int site, double share, Vector<float>[] frequencies)
    {
        var all = matrix.Rows;
        for (; nextRow < all.Length; nextRow += (nextRow + 1) % Hand == 0 ? (parts - 1) * Hand + 1 : 1)
        {
            ref readonly var row = ref all[byEnd?[nextRow] ?? nextRow];
            if (byEnd is null ? row.First > site : row.End <= site)
                break;
            if (row.First > site || row.End <= site || (due += share * row.Copies) < 1)
                continue;
            if (Count == rows.Length)
                Enlarge(Math.Max(FirstCapacity, 2 * Count));
            (rows[Count], calls[Count], copies[Count]) = (row with { Copies = (int)due }, row[site], (int)due);
            due -= (int)due;
            Weigh(Count++, frequencies);
        }
    }

    /// <param name="undo">By call, what takes this site out of a row's chances.</param>
    public void Tally(Span<Vector<float>> undo)
    {
        Counts.AsSpan(0, undo.Length).Clear();
        Votes.AsSpan(0, undo.Length).Clear();
        Kernels.Tally(Column, undo, Counts, Votes);
    }

    /// <summary>Follows a change of alleles at the site, and counts again.</summary>
    /// <param name="added">By call, what it adds to the costs.</param>
    /// <param name="factors">By call, what it multiplies the chances by.</param>
    /// <param name="frequencies">If given, the chances are first derived from the costs anew.</param>
    public void Change(ReadOnlySpan<Vector<float>> added, Span<Vector<float>> factors, Vector<float>[]? frequencies)
    {
        var (all, w) = (costs, width);
        for (int i = 0; i < Count; i++)
        {
            for (int v = 0, at = calls[i] * w; v < w; v++)
                all[i * w + v] += added[at + v];
            if (frequencies is not null)
                Derive(i, frequencies);
        }

        Counts.AsSpan(0, factors.Length).Clear();
        Kernels.Update(Column, factors, Counts);
    }

    private void Enlarge(int capacity)
    {
        Array.Resize(ref rows, capacity);
        Array.Resize(ref calls, capacity);
        Array.Resize(ref copies, capacity);
        Array.Resize(ref costs, capacity * width);
        Array.Resize(ref chances, capacity * width);
    }

    private void Weigh(int index, Vector<float>[] frequencies)
    {
        mixture.Score(rows[index], costs.AsSpan(index * width, width));
        Derive(index, frequencies);
    }

    private void Derive(int index, Vector<float>[] frequencies)
    {
        Span<Vector<float>> cost = costs.AsSpan(index * width, width), own = chances.AsSpan(index * width, width);
        Mixture.SubtractLeast(cost);
        var total = Vector<float>.Zero;
        for (int v = 0; v < own.Length; v++)
            total += own[v] = frequencies[v] * Grades.Likelihood(cost[v]);
        float scale = 1 / Vector.Sum(total);
        foreach (ref var chance in own)
            chance = Vector.MaxNative(chance * scale, new Vector<float>(Kernels.Floor));
    }
}
