namespace Haplotint.Evaluation;

/// <summary>Two or more sites that the result links and the truth links too.</summary>
internal sealed class MatchedSet
{
    private readonly CalledAlleles[] truths;

    public MatchedSet(string contig, (CalledSite Called, CalledSite True)[] pairs)
    {
        truths = Array.ConvertAll(pairs, pair => pair.True.Call);
        Sites = Array.ConvertAll(pairs, pair => new JudgedSite(pair.Called, default));
        if (truths[0].Alleles.Length is > Limits.Ploidy and var ploidy)
        {
            throw new HaplotintException(
                $"{contig}:{pairs[0].True.Position} has ploidy {ploidy}, past the limit of {Limits.Ploidy}.");
        }
    }

    public JudgedSite[] Sites { get; }

    public void Judge(CancellationToken cancellation)
    {
        SitePair[] pairs = [.. truths.Select((truth, site) =>
            new SitePair(Numbered(Sites[site].Site.Call, truth), Numbered(truth, truth)))];
        foreach (var (site, verdict) in OrderPath.Judge(pairs, cancellation).Index())
            Sites[site] = Sites[site] with { Verdict = verdict };
    }

    /// <summary>The first and last position of each piece, when the set is cut at every switch.</summary>
    public IEnumerable<(int Start, int End)> CorrectStretches()
    {
        for (int first = 0, next = 1; next <= Sites.Length; next++)
        {
            if (next < Sites.Length && Sites[next].Verdict.Switches == 0)
                continue;
            yield return (Sites[first].Site.Position, Sites[next - 1].Site.Position);
            first = next;
        }
    }

    /// <summary>Numbers an allele by the first true haplotype that has it, from 1; 0 if none has.</summary>
    private static byte[] Numbered(CalledAlleles call, CalledAlleles truth) =>
        Array.ConvertAll(call.Alleles, allele => (byte)(Array.IndexOf(truth.Alleles, allele) + 1));
}
