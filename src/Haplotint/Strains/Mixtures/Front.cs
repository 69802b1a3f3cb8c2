using System.Numerics;

namespace Haplotint.Strains;

/// <summary>
/// What the rows say at the site which a sweep has come to. Their chances of belonging to each strain follow every
/// change of an allele, so that the next site is judged by all that is known so far.
/// </summary>
/// <param name="matrix">The rows.</param>
/// <param name="mixture">The strains.</param>
/// <param name="partCount">Into how many parts, one for a thread, the rows are dealt. It sways how sums round.</param>
/// <param name="context">Runs the parts in parallel.</param>
internal sealed class Front(CallMatrix matrix, Mixture mixture, int partCount, RunContext context)
{
    /// <summary>
    /// What it costs, in nats, for a strain to keep an allele that its linked fragments do not vote for.
    /// </summary>
    public const double MutationCost = 5;

    private readonly OpenRows[] parts =
        [.. Enumerable.Range(0, partCount).Select(part => new OpenRows(matrix, mixture, part, partCount))];

    // A lane for each strain, by the code of a call.
    private Vector<float>[] counts = [], votes = [], factors = [], addedCosts = [], contradicts = [];
    private Vector<float>[] frequencies = [];
    private int width, site;
    private Func<int, double>? keptShare;

    /// <summary>The sites that any of the rows covers.</summary>
    public (int First, int End) Span
    {
        get
        {
            var spans = InParts(part =>
            {
                var (first, end) = (site, site + 1);
                foreach (ref readonly var row in part.Rows)
                    (first, end) = (Math.Min(first, row.First), Math.Max(end, row.End));
                return (First: first, End: end);
            });
            return (spans.Min(span => span.First), spans.Max(span => span.End));
        }
    }

    private int CodesHere => matrix.Sites[site].Alleles.Count * Grades.Count;

    /// <summary>Asks each part a question, on the thread that has its rows at hand.</summary>
    public T[] InParts<T>(Func<OpenRows, T> question) => context.Map(parts.Length, part => question(parts[part]));

    /// <summary>The expected number of a strain's fragments with this call.</summary>
    public float Carrying(int strain, int allele, int grade) => Cell(counts, strain, allele, grade);

    /// <summary>The same for any call.</summary>
    public double Covering(int strain)
    {
        double sum = 0;
        for (int code = 1; code < CodesHere; code++)
            sum += Carrying(strain, 0, code);
        return sum;
    }

    /// <summary>Starts before the first site, or behind the last.</summary>
    /// <param name="direction">1 to the right, -1 to the left.</param>
    /// <param name="share">For each site, the share of fragments to take in there. By default, all.</param>
    public void Begin(int direction, Func<int, double>? share = null)
    {
        keptShare = share;
        FitToMixture();
        foreach (var part in parts)
        {
            part.Begin(leftward: direction < 0);
            part.Reweigh(frequencies);
        }
    }

    /// <summary>Gives the rows that are yet to come the strains' present frequencies.</summary>
    public void RefreshFrequencies() => frequencies = mixture.Frequencies();

    /// <summary>Starts over at this site, after a change to the number of strains or their frequencies.</summary>
    public void Reweigh()
    {
        FitToMixture();
        Tally(part => part.Reweigh(frequencies));
    }

    /// <summary>Goes on to a site: lets go of the rows that do not cover it, and takes in those that do.</summary>
    public void MoveTo(int next)
    {
        site = next;
        double share = Math.Min(1, keptShare?.Invoke(site) ?? 1);
        Tally(part =>
        {
            part.MoveTo(site);
            part.TakeIn(site, share, frequencies);
        });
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
                sum += Grades.Cost(grade) * Cell(votes, strain, allele, grade);
            return sum;
        }
    }

    /// <summary>The first strain, from one on, whose elected allele is new and costs it less than a mutation.</summary>
    public (int Strain, int Allele)? Outvoted(int first)
    {
        var gains = new Vector<float>[]?[matrix.Sites[site].Alleles.Count];
        for (int strain = first; strain < mixture.Count; strain++)
        {
            int allele = Elected(strain);
            if (allele != mixture[strain].Alleles[site]
                && Mixture.LanesOf(gains[allele] ??= Gains(allele))[strain] > -MutationCost)
            {
                return (strain, allele);
            }
        }

        return null;
    }

    /// <summary>For each strain, how the log-likelihood would change if it alone took an allele.</summary>
    public Vector<float>[] Gains(int allele)
    {
        for (int at = 0; at < CodesHere * width; at++)
        {
            float wanted = at / width >> Grades.Bits == allele ? 1 : Grades.Error(at / width & Grades.Best);
            factors[at] = new Vector<float>(wanted) / Likelihood(at) - Vector<float>.One;
        }

        var gains = new Vector<float>[parts.Length * width];
        context.For(parts.Length, part => Kernels.SumLogs(parts[part].Column, factors, gains.AsSpan(part * width)));
        for (int at = width; at < gains.Length; at++)
            gains[at % width] += gains[at];
        return gains;
    }

    /// <summary>Gives strains new alleles here, and counts their calls again.</summary>
    public void Set(IEnumerable<(int Strain, int Allele)> changes)
    {
        var (wasOpen, length) = (mixture.IsOpen(site), CodesHere * width);
        for (int at = 0; at < length; at++)
            addedCosts[at] = -Cost(at);
        foreach (var (strain, allele) in changes)
            mixture.Set(site, strain, allele);
        LookUpAlleles();
        for (int at = 0; at < length; at++)
            (addedCosts[at], factors[at]) = (addedCosts[at] + Cost(at), wasOpen ? Likelihood(at) : Vector<float>.One);

        // A chance that has met the floor can be lowered by a factor, but only its cost can raise it again.
        context.For(parts.Length, part =>
            parts[part].Change(addedCosts, factors.AsSpan(0, length), wasOpen ? null : frequencies));
        AddUp(part => part.Counts, counts);
    }

    /// <summary>
    /// Readies each part, and counts each strain's calls and votes. A row votes with the chance that its other sites
    /// give it, squared: else the many rows that fit several strains would outvote a rare strain's own.
    /// </summary>
    private void Tally(Action<OpenRows> prepare)
    {
        LookUpAlleles();
        int length = CodesHere * width;
        for (int at = 0; at < length; at++)
            factors[at] = Vector<float>.One / Likelihood(at);
        context.For(parts.Length, part =>
        {
            prepare(parts[part]);
            parts[part].Tally(factors.AsSpan(0, length));
        });
        AddUp(part => part.Counts, counts);
        AddUp(part => part.Votes, votes);
    }

    private void AddUp(Func<OpenRows, Vector<float>[]> table, Vector<float>[] sums)
    {
        var total = sums.AsSpan(0, CodesHere * width);
        total.Clear();
        foreach (var part in parts)
        {
            var own = table(part);
            for (int at = 0; at < total.Length; at++)
                total[at] += own[at];
        }
    }

    private void FitToMixture()
    {
        (width, frequencies) = (mixture.Width, mixture.Frequencies());
        if (counts.Length != OpenRows.Codes * width)
            (counts, votes, factors, addedCosts, contradicts) = (Table(), Table(), Table(), Table(), Table());

        Vector<float>[] Table() => new Vector<float>[OpenRows.Codes * width];
    }

    private float Cell(Vector<float>[] table, int strain, int allele, int grade) =>
        Mixture.LanesOf(table)[(allele * Grades.Count + grade) * mixture.Lanes + strain];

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
}
