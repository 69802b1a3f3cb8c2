namespace Haplotint.Evaluation;

/// <summary>Pairs a result's sites on one contig with the truth's, by position and REF.</summary>
internal sealed class ContigMatch
{
    public ContigMatch(ContigCalls truth, ContigCalls? result)
    {
        Name = truth.Contig.Name;
        var known = ByPlace(truth)
            .Where(entry => entry.Value is { Set: not null, Call.IsHeterozygous: true }).ToDictionary();
        TrueSites = known.Count;
        TrueLength = known.Count == 0 ? 0 : known.Keys.Max(key => key.Position) - known.Keys.Min(key => key.Position);
        TruthIsCut = known.Values.DistinctBy(site => site.Set).Count() > 1;

        List<(CalledSite Called, CalledSite True)> phased = [];
        foreach (var (place, called) in ByPlace(result))
        {
            if (!known.TryGetValue(place, out var site))
                continue;
            if (!called.Call.IsHeterozygous)
                TurnedHomozygous.Add(new JudgedSite(called with { Set = null }, new SiteVerdict(0, Wrong: true)));
            else if (called.Call.Alleles.Length != site.Call.Alleles.Length)
                OtherPloidy++;
            else if (called.Set is not null)
                phased.Add((called, site));
        }
        Sets = [.. phased
            .OrderBy(pair => pair.Called.Position).ThenBy(pair => pair.Called.Call.Reference, StringComparer.Ordinal)
            .GroupBy(pair => (pair.Called.Set, pair.True.Set, pair.True.Call.Alleles.Length))
            .Where(set => set.Count() > 1)
            .Select(set => new MatchedSet(Name, [.. set]))];
    }

    public string Name { get; }

    /// <summary>The truth's phased heterozygous sites.</summary>
    public int TrueSites { get; }

    /// <summary>From the first of them to the last.</summary>
    public int TrueLength { get; }

    public bool TruthIsCut { get; }

    public int Repeats { get; private set; }

    public int OtherPloidy { get; }

    public List<MatchedSet> Sets { get; }

    public List<JudgedSite> TurnedHomozygous { get; } = [];

    private Dictionary<(int Position, string Reference), CalledSite> ByPlace(ContigCalls? calls)
    {
        Dictionary<(int, string), CalledSite> sites = [];
        foreach (var site in calls?.Sites ?? [])
            sites[(site.Position, site.Call.Reference)] = site;
        Repeats += (calls?.Sites.Count ?? 0) - sites.Count;
        return sites;
    }
}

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
