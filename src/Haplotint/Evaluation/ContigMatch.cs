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
