using System.Numerics;

namespace Haplotint.Strains;

/// <summary>
/// The rows that cover the site which a sweep has come to, each with its chance of belonging to each strain. The
/// chances follow every change of an allele, so that the next site is judged by all that is known so far.
/// </summary>
internal sealed class Front(CallMatrix matrix, Mixture mixture)
{
    /// <summary>
    /// What it costs, in nats, for a strain to keep an allele that its linked fragments do not vote for.
    /// </summary>
    public const double MutationCost = 5;

    private const int Codes = Limits.AllelesPerSite * Grades.Count, FirstCapacity = 1024;

    private Row[] rows = new Row[FirstCapacity];
    private byte[] calls = new byte[FirstCapacity];
    private float[] copies = new float[FirstCapacity];

    // A lane for each strain: by row, then by the code of a call.
    private Vector<float>[] costs = [], chances = [], frequencies = [];
    private Vector<float>[] counts = [], votes = [], factors = [], contradicts = [];
    private int width;
    private int site;

    // The rows that are yet to come, and the share of them to take.
    private int step;
    private int nextRow;
    private Func<int, double>? keptShare;
    private double due;

    public int Count { get; private set; }

    /// <summary>The sites that any of the rows covers.</summary>
    public (int First, int End) Span =>
        rows.Take(Count).Aggregate((site, site + 1),
            (span, row) => (Math.Min(span.Item1, row.First), Math.Max(span.Item2, row.End)));

    private int CodesHere => matrix.Sites[site].Alleles.Count * Grades.Count;

    private Column Column => new(calls.AsSpan(0, Count), copies, chances, width);

    public ref readonly Row this[int index] => ref rows[index];

    public byte CallOf(int index) => calls[index];

    public ReadOnlySpan<float> Chances(int index) => Mixture.LanesOf(chances.AsSpan(index * width, width));

    /// <summary>The expected number of a strain's fragments with this call.</summary>
    public float Carrying(int strain, int allele, int grade) =>
        Mixture.LanesOf(counts)[(allele * Grades.Count + grade) * mixture.Lanes + strain];

    /// <summary>The same for any call.</summary>
    public double Covering(int strain)
    {
        double sum = 0;
        for (int code = 1; code < CodesHere; code++)
            sum += Carrying(strain, 0, code);
        return sum;
    }

    /// <summary>Starts before the first site (step 1) or behind the last (-1).</summary>
    /// <param name="direction">That step.</param>
    /// <param name="share">For each site, the share of fragments to take in there. By default, all.</param>
    public void Begin(int direction, Func<int, double>? share = null)
    {
        (step, keptShare, nextRow, due, Count) = (direction, share, 0, 0, 0);
        Reweigh();
    }

    /// <summary>Gives the rows that are yet to come the strains' present frequencies.</summary>
    public void RefreshFrequencies() => frequencies = mixture.Frequencies();

    /// <summary>Starts over at this site, after a change to the number of strains or their frequencies.</summary>
    public void Reweigh()
    {
        (width, frequencies) = (mixture.Width, mixture.Frequencies());
        if (chances.Length != rows.Length * width)
            (costs, chances) = (Lanes(rows.Length), Lanes(rows.Length));
        if (counts.Length != Codes * width)
            (counts, votes, factors, contradicts) = (Lanes(Codes), Lanes(Codes), Lanes(Codes), Lanes(Codes));
        for (int i = 0; i < Count; i++)
            Weigh(i);
    }

    /// <summary>Goes on to a site: lets go of the rows that do not cover it, and takes in those that do.</summary>
    public void MoveTo(int next)
    {
        site = next;
        var (held, called, count) = (rows, calls, Count);
        for (int i = 0; i < count;)
        {
            ref var row = ref held[i];
            if ((uint)(next - row.First) < (uint)row.Length)
            {
                called[i++] = row[next];
                continue;
            }
            (row, copies[i]) = (held[--count], copies[count]);
            costs.AsSpan(count * width, width).CopyTo(costs.AsSpan(i * width));
            chances.AsSpan(count * width, width).CopyTo(chances.AsSpan(i * width));
        }
        Count = count;
        TakeIn();
    }

    /// <summary>
    /// Counts each strain's calls, and its votes. A row votes with the chance that its other sites give it, squared:
    /// else the many rows that fit several strains would outvote a rare strain's own.
    /// </summary>
    public void Tally()
    {
        LookUpAlleles();
        counts.AsSpan(0, CodesHere * width).Clear();
        votes.AsSpan(0, CodesHere * width).Clear();
        for (int at = 0; at < CodesHere * width; at++)
            factors[at] = Vector<float>.One / Likelihood(at);
        if (width == 1)
            Kernels.Tally<OneVector>(Column, factors, counts, votes);
        else if (width == 2)
            Kernels.Tally<TwoVectors>(Column, factors, counts, votes);
        else
            Kernels.Tally<AnyWidth>(Column, factors, counts, votes);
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
                sum += Grades.Cost(
                    grade) * Mixture.LanesOf(votes)[(allele * Grades.Count + grade) * mixture.Lanes + strain];
            return sum;
        }
    }

    /// <summary>
    /// The first strain from one on that should take the elected allele: it loses too little by that.
    /// </summary>
    public (int Strain, int Allele)? Outvoted(int first)
    {
        var gains = new Vector<float>[]?[matrix.Sites[site].Alleles.Count];
        for (int strain = first; strain < mixture.Count; strain++)
        {
            int allele = Elected(strain);
            if (allele != mixture[strain].Alleles[site]
                && Mixture.LanesOf(gains[allele] ??= Gains(allele))[strain] > -MutationCost)
                return (strain, allele);
        }
        return null;
    }

    /// <summary>For each strain, how the log-likelihood would change if it alone took an allele.</summary>
    public Vector<float>[] Gains(int allele)
    {
        // Logarithms are dear, so one is taken of as many ratios as cannot overflow a float.
        const int RatiosPerLogarithm = 9;
        for (int at = 0; at < CodesHere * width; at++)
        {
            float wanted = at / width >> Grades.Bits == allele ? 1 : Grades.Error(at / width & Grades.Best);
            factors[at] = new Vector<float>(wanted) / Likelihood(at) - Vector<float>.One;
        }
        var gains = Lanes(1);
        for (int v = 0; v < width; v++)
        {
            var product = Vector<float>.One;
            for (int i = 0, taken = 0; i < Count; i++)
            {
                var ratio = Vector<float>.One + chances[i * width + v] * factors[calls[i] * width + v];
                if (copies[i] > 1)
                    gains[v] += Vector.Log(ratio) * copies[i];
                else if (++taken % RatiosPerLogarithm == 0)
                    (gains[v], product) = (gains[v] + Vector.Log(product * ratio), Vector<float>.One);
                else
                    product *= ratio;
            }
            gains[v] += Vector.Log(product);
        }
        return gains;
    }

    /// <summary>Gives strains new alleles here, and counts their calls again.</summary>
    public void Set(IEnumerable<(int Strain, int Allele)> changes)
    {
        bool wasOpen = mixture.IsOpen(site);
        var added = factors.AsSpan(0, CodesHere * width);
        for (int at = 0; at < added.Length; at++)
            added[at] = -Cost(at);
        foreach (var (strain, allele) in changes)
            mixture.Set(site, strain, allele);
        LookUpAlleles();
        for (int at = 0; at < added.Length; at++)
            added[at] += Cost(at);
        AddCosts(added, derive: !wasOpen);

        for (int at = 0; at < added.Length; at++)
            (factors[at], counts[at]) = (wasOpen ? Likelihood(at) : Vector<float>.One, Vector<float>.Zero);
        if (width == 1)
            Kernels.Update<OneVector>(Column, factors, counts);
        else if (width == 2)
            Kernels.Update<TwoVectors>(Column, factors, counts);
        else
            Kernels.Update<AnyWidth>(Column, factors, counts);
    }

    /// <summary>
    /// A chance that has met the floor can be lowered by a factor, but only its cost can raise it again.
    /// </summary>
    private void AddCosts(ReadOnlySpan<Vector<float>> added, bool derive)
    {
        var (all, w) = (costs, width);
        for (int i = 0; i < Count; i++)
        {
            for (int v = 0, at = calls[i] * w; v < w; v++)
                all[i * w + v] += added[at + v];
            if (derive)
                Derive(i);
        }
    }

    private void TakeIn()
    {
        var all = matrix.Rows;
        int[]? order = step > 0 ? null : matrix.RowsByEnd;
        double share = Math.Min(1, keptShare?.Invoke(site) ?? 1);
        for (; nextRow < all.Length; nextRow++)
        {
            ref readonly var row = ref all[order?[nextRow] ?? nextRow];
            if (step > 0 ? row.First > site : row.End <= site)
                break;
            if (row.First > site || row.End <= site || (due += share * row.Copies) < 1)
                continue;
            if (Count == rows.Length)
                Enlarge();
            (rows[Count], calls[Count], copies[Count]) = (row with { Copies = (int)due }, row[site], (int)due);
            due -= (int)due;
            Weigh(Count++);
        }
    }

    private void Enlarge()
    {
        Array.Resize(ref rows, 2 * Count);
        Array.Resize(ref calls, 2 * Count);
        Array.Resize(ref copies, 2 * Count);
        Array.Resize(ref costs, 2 * Count * width);
        Array.Resize(ref chances, 2 * Count * width);
    }

    private Vector<float>[] Lanes(int count) => new Vector<float>[count * width];

    /// <summary>For one vector of one code, the likelihood of that call.</summary>
    private Vector<float> Likelihood(int at) =>
        Vector<float>.One - Contradicts(at) * (1 - Grades.Error(at / width & Grades.Best));

    private Vector<float> Cost(int at) => Contradicts(at) * Grades.Cost(at / width & Grades.Best);

    private Vector<float> Contradicts(int at) => contradicts[(at / width >> Grades.Bits) * width + at % width];

    private void LookUpAlleles()
    {
        for (int at = 0; at < matrix.Sites[site].Alleles.Count * width; at++)
            contradicts[at] = mixture.Contradicts(site, at / width, at % width);
    }

    private void Weigh(int index)
    {
        mixture.Score(rows[index], costs.AsSpan(index * width, width));
        Derive(index);
    }

    private void Derive(int index)
    {
        Span<Vector<float>> cost = costs.AsSpan(index * width, width), own = chances.AsSpan(index * width, width);
        Mixture.SubtractLeast(cost);
        var total = Vector<float>.Zero;
        for (int v = 0; v < own.Length; v++)
            total += own[v] = frequencies[v] * Grades.Likelihood(cost[v]);
        float scale = 1 / Vector.Sum(total);
        foreach (ref var part in own)
            part = Vector.MaxNative(part * scale, new Vector<float>(Kernels.Floor));
    }
}
