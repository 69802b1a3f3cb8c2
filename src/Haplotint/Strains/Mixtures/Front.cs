using System.Numerics;

namespace Haplotint.Strains;

/// <summary>
/// The rows that cover the site which a sweep has come to, each with its chance of belonging to each strain. The
/// chances follow every change of an allele, so that the next site is judged by all that is known so far.
/// </summary>
internal sealed class Front(CallMatrix matrix, Mixture mixture)
{
    private const int Codes = Limits.AllelesPerSite * Grades.Count;

    // No chance falls to zero, so later sites can still overturn it, and its square stays a normal float.
    private static readonly Vector<float> Floor = new(1e-12f);

    private Row[] rows = new Row[1024];
    private byte[] calls = new byte[1024];
    private Vector<float>[] costs = [];
    private Vector<float>[] chances = [];
    private Vector<float>[] frequencies = [];
    private Vector<float>[] counts = [];
    private Vector<float>[] votes = [];
    private Vector<float>[] factors = [];
    private Vector<float>[] shifts = [];
    private int width;
    private int site;

    public int Count { get; private set; }

    public ref readonly Row this[int index] => ref rows[index];

    private int CodesHere => matrix.Sites[site].Alleles.Count * Grades.Count;

    public byte CallOf(int index) => calls[index];

    public ReadOnlySpan<float> Chances(int index) => Mixture.LanesOf(chances.AsSpan(index * width, width));

    /// <summary>The expected number of a strain's fragments with this call, as of the last <see cref="Tally"/>.</summary>
    public float Carrying(int strain, int allele, int grade) =>
        Mixture.LanesOf(counts)[(allele * Grades.Count + grade) * mixture.Lanes + strain];

    /// <summary>The same for any call.</summary>
    public double Covering(int strain)
    {
        double sum = 0;
        for (int code = 0; code < CodesHere; code++)
            sum += Carrying(strain, 0, code);
        return sum;
    }

    /// <summary>Starts over after a change to the strains or their frequencies.</summary>
    public void Reweigh()
    {
        (width, frequencies) = (mixture.Width, mixture.Frequencies());
        if (chances.Length != rows.Length * width)
            (costs, chances) = (new Vector<float>[rows.Length * width], new Vector<float>[rows.Length * width]);
        if (counts.Length != Codes * width)
            (counts, votes, factors, shifts) = (ByCode(), ByCode(), ByCode(), ByCode());
        for (int i = 0; i < Count; i++)
            Weigh(i);
    }

    public void Clear()
    {
        Count = 0;
        Reweigh();
    }

    public void Add(in Row row)
    {
        if (Count == rows.Length)
        {
            Array.Resize(ref rows, 2 * Count);
            Array.Resize(ref calls, 2 * Count);
            Array.Resize(ref costs, 2 * Count * width);
            Array.Resize(ref chances, 2 * Count * width);
        }
        rows[Count] = row;
        Weigh(Count++);
    }

    /// <summary>Lets go of the rows that do not cover a site, and looks up the calls of the others.</summary>
    public void MoveTo(int next)
    {
        site = next;
        for (int i = 0; i < Count;)
        {
            ref var row = ref rows[i];
            if ((uint)(next - row.First) < (uint)row.Length)
            {
                calls[i++] = row[next];
                continue;
            }
            row = rows[--Count];
            costs.AsSpan(Count * width, width).CopyTo(costs.AsSpan(i * width));
            chances.AsSpan(Count * width, width).CopyTo(chances.AsSpan(i * width));
        }
    }

    /// <summary>
    /// Counts each strain's calls, and its votes. A row votes with the chance that its other sites give it, squared:
    /// else the many rows that fit several strains would outvote a rare strain's own.
    /// </summary>
    public void Tally()
    {
        counts.AsSpan(0, CodesHere * width).Clear();
        votes.AsSpan(0, CodesHere * width).Clear();
        for (int code = 0; code < CodesHere; code++)
        {
            for (int v = 0; v < width; v++)
                factors[code * width + v] = Vector<float>.One / Likelihood(code, v);
        }
        int w = width;
        Span<Vector<float>> all = chances, undo = factors, counted = counts, voted = votes;
        for (int i = 0; i < Count; i++)
        {
            int at = calls[i] * w;
            if (at == 0)
                continue;
            var own = all.Slice(i * w, w);
            var total = Vector<float>.Zero;
            for (int v = 0; v < own.Length; v++)
                total += own[v] * undo[at + v];
            float copies = rows[i].Copies, sum = Vector.Sum(total), scale = copies / (sum * sum);
            for (int v = 0; v < own.Length; v++)
            {
                var without = own[v] * undo[at + v];
                counted[at + v] += own[v] * copies;
                voted[at + v] += without * without * scale;
            }
        }
    }

    /// <summary>The allele with the most votes for a strain; its own on a tie.</summary>
    public int Elected(int strain)
    {
        int best = mixture[strain].Alleles[site];
        float most = Votes(best);
        for (int allele = 0; allele < matrix.Sites[site].Alleles.Count; allele++)
        {
            if (Votes(allele) is var sum && sum > most)
                (best, most) = (allele, sum);
        }
        return best;

        float Votes(int allele)
        {
            float sum = 0;
            for (int grade = 1; grade < Grades.Count; grade++)
                sum += (grade + 1) * Mixture.LanesOf(votes)[(allele * Grades.Count + grade) * mixture.Lanes + strain];
            return sum;
        }
    }

    /// <summary>For each strain, how the log-likelihood would change if it alone took an allele.</summary>
    public ReadOnlySpan<float> Gains(int allele)
    {
        for (int code = 0; code < CodesHere; code++)
        {
            float wanted = code >> Grades.Bits == allele ? 1 : Grades.Error(code & Grades.Best);
            for (int v = 0; v < width; v++)
                factors[code * width + v] = new Vector<float>(wanted) / Likelihood(code, v) - Vector<float>.One;
        }
        // Logarithms are dear, so one is taken of as many ratios as cannot overflow a float.
        const int RatiosPerLogarithm = 9;
        var gains = new Vector<float>[width];
        for (int v = 0; v < width; v++)
        {
            var product = Vector<float>.One;
            for (int i = 0, taken = 0; i < Count; i++)
            {
                if (calls[i] == 0)
                    continue;
                var ratio = Vector<float>.One + chances[i * width + v] * factors[calls[i] * width + v];
                if (rows[i].Copies > 1)
                    gains[v] += Vector.Log(ratio) * rows[i].Copies;
                else if (++taken % RatiosPerLogarithm == 0)
                    (gains[v], product) = (gains[v] + Vector.Log(product * ratio), Vector<float>.One);
                else
                    product *= ratio;
            }
            gains[v] += Vector.Log(product);
        }
        return Mixture.LanesOf(gains);
    }

    /// <summary>Gives strains new alleles here, and counts their calls again.</summary>
    public void Set(IEnumerable<(int Strain, int Allele)> changes)
    {
        bool wasOpen = mixture.IsOpen(site);
        var added = shifts.AsSpan(0, CodesHere * width);
        for (int at = 0; at < added.Length; at++)
            added[at] = -Cost(at / width, at % width);
        foreach (var (strain, allele) in changes)
            mixture.Set(site, strain, allele);
        for (int at = 0; at < added.Length; at++)
            (added[at], factors[at]) = (added[at] + Cost(at / width, at % width), Likelihood(at / width, at % width));

        counts.AsSpan(0, added.Length).Clear();
        for (int i = 0; i < Count; i++)
        {
            int at = calls[i] * width;
            if (at == 0)
                continue;
            Span<Vector<float>> own = chances.AsSpan(i * width, width), cost = costs.AsSpan(i * width, width);
            for (int v = 0; v < own.Length; v++)
                (own[v], cost[v]) = (own[v] * factors[at + v], cost[v] + added[at + v]);
            // A chance that has met the floor can be lowered, but not raised: only the costs know how far below it is.
            if (wasOpen)
                Normalize(own);
            else
                Derive(cost, own);
            for (int v = 0; v < own.Length; v++)
                counts[at + v] += own[v] * rows[i].Copies;
        }
    }

    private static void Normalize(Span<Vector<float>> own)
    {
        var total = Vector<float>.Zero;
        foreach (var part in own)
            total += part;
        float scale = 1 / Vector.Sum(total);
        foreach (ref var part in own)
            part = Vector.MaxNative(part * scale, Floor);
    }

    private Vector<float>[] ByCode() => new Vector<float>[Codes * width];

    private Vector<float> Likelihood(int code, int v) =>
        Vector<float>.One - mixture.Contradicts(site, code >> Grades.Bits)[v] * (1 - Grades.Error(code & Grades.Best));

    private Vector<float> Cost(int code, int v) => mixture.Contradicts(site, code >> Grades.Bits)[v] * ((code & Grades.Best) + 1);

    private void Weigh(int index)
    {
        mixture.Score(rows[index], costs.AsSpan(index * width, width));
        Derive(costs.AsSpan(index * width, width), chances.AsSpan(index * width, width));
    }

    private void Derive(Span<Vector<float>> cost, Span<Vector<float>> own)
    {
        Mixture.SubtractLeast(cost);
        for (int v = 0; v < own.Length; v++)
            own[v] = frequencies[v] * Grades.Likelihood(cost[v]);
        Normalize(own);
    }
}
