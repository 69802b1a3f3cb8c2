using Haplotint.Formats;

namespace Haplotint.Evaluation;

/// <summary>A site of the result, with what the comparison found there.</summary>
internal readonly record struct JudgedSite(CalledSite Site, SiteVerdict Verdict);

/// <summary>How near a phasing is to a truth. docs/evaluation.md defines the figures.</summary>
internal sealed class PhasingScore
{
    private readonly List<ContigMatch> contigs;
    private readonly long length;

    public PhasingScore(SampleCalls truth, SampleCalls result, RunContext context)
    {
        var matcher = new ContigMatcher(result.Source, truth.Contigs, context);
        var resultOn = result.ByContig.ToLookup(calls => matcher.Find(calls.Contig.Name));
        contigs = [.. truth.ByContig.Select((calls, i) => new ContigMatch(calls, resultOn[i].FirstOrDefault()))];
        Sites = contigs.Sum(contig => (long)contig.TrueSites);
        length = contigs.Sum(contig => (long)contig.TrueLength);
        if (Sites == 0)
            throw new HaplotintException($"{truth.Source} has no phased heterozygous site. Name the truth first.");
        matcher.RequireAny();
        NoteWhatIsLeftOut(truth.Source, result.Source, context);

        var sets = contigs.SelectMany(contig => contig.Sets).ToArray();
        context.For(sets.Length, set => sets[set].Judge(context.Cancellation));
    }

    public long Sites { get; }

    public double Phased => (double)contigs.Sum(contig => contig.Sets.Sum(set => (long)set.Sites.Length)) / Sites;

    public long Switches => JudgedSites.Sum(entry => (long)entry.Judged.Verdict.Switches);

    public long WrongSites => JudgedSites.LongCount(entry => entry.Judged.Verdict.Wrong);

    public int Blocks => contigs.Sum(contig => contig.Sets.Count);

    public double BlockKb => MeanKb(set => [(set.Sites[0].Site.Position, set.Sites[^1].Site.Position)]);

    public double CorrectKb => MeanKb(set => set.CorrectStretches());

    /// <summary>The phased sites and those turned homozygous, along the genome.</summary>
    public IEnumerable<(string Contig, JudgedSite Judged)> JudgedSites => contigs.SelectMany(contig => contig.Sets
        .SelectMany(set => set.Sites).Concat(contig.TurnedHomozygous)
        .OrderBy(judged => judged.Site.Position).Select(judged => (contig.Name, judged)));

    /// <summary>
    /// The sum over bases of the longest stretch that holds the base, so that nested sets count once.
    /// </summary>
    private static double CoveredSquares(IEnumerable<(int Start, int End)> stretches)
    {
        var sorted = stretches.OrderBy(stretch => stretch.Start).ToArray();
        var open = new PriorityQueue<(int Start, int End), int>();
        double sum = 0;
        for (int next = 0, position = 0; next < sorted.Length || open.Count > 0;)
        {
            for (; next < sorted.Length && sorted[next].Start <= position; next++)
                open.Enqueue(sorted[next], sorted[next].Start - sorted[next].End);
            int stop = next < sorted.Length ? sorted[next].Start : int.MaxValue;
            if (!open.TryPeek(out var longest, out _))
            {
                position = stop;
            }
            else if (longest.End <= position)
            {
                open.Dequeue();
            }
            else
            {
                stop = Math.Min(stop, longest.End);
                (sum, position) = (sum + (double)(stop - position) * (longest.End - longest.Start), stop);
            }
        }
        return sum;
    }

    private double MeanKb(Func<MatchedSet, IEnumerable<(int Start, int End)>> stretches) =>
        contigs.Sum(contig => CoveredSquares(contig.Sets.SelectMany(stretches))) / Math.Max(1, length) / 1000;

    private void NoteWhatIsLeftOut(string truth, string result, RunContext context)
    {
        if (contigs.Sum(contig => contig.Repeats) is > 0 and var repeats)
            context.Warn($"{repeats:N0} records repeat the position and REF of another. The last of each is compared.");
        if (contigs.Sum(contig => contig.OtherPloidy) is > 0 and var others)
            context.Warn($"{others:N0} sites have another ploidy in {result} than in {truth}, and count as unphased.");
        if (contigs.Exists(contig => contig.TruthIsCut))
            context.Warn($"{truth} has several phase sets on a contig. Sites are compared only within each.");
    }
}
