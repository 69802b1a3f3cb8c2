namespace Haplotint.Strains;

/// <summary>Takes out the strains that the reads do not need, or that an artifact explains as well.</summary>
internal sealed class Pruner(CallMatrix matrix, Mixture mixture)
{
    private const double LeastEvidence = 15;
    private const int StepsAfterDrop = 10;

    // PCR joins two templates far more rarely than it copies one.
    private const double ChimeraSkew = 20;

    /// <summary>What was taken out since this was last cleared.</summary>
    public List<RejectedStrain> Rejected { get; } = [];

    public static bool IsBacked(Backing backing) => backing.Fragments > Residue.FewestCarriers && backing.Evidence >= LeastEvidence;

    /// <summary>Drops strains one by one, the weakest first, refitting the others. True if any went.</summary>
    /// <param name="abundance">Fitted to the mixture. It no longer matches if a strain went.</param>
    /// <param name="mostStrains">More than these go whatever their evidence.</param>
    /// <param name="minFrequency">So do rarer ones than this.</param>
    public bool Prune(Abundance abundance, int mostStrains, double minFrequency)
    {
        List<int> kept = [.. Enumerable.Range(0, mixture.Count)];
        while (kept.Count > 1)
        {
            var backings = abundance.Backings();
            var (strain, reason) = kept.OrderBy(s => backings[s].Evidence).ThenBy(s => mixture[s].Frequency)
                .Select(s => (s, Fault(s, backings[s], kept)
                    ?? (mixture[s].Frequency < minFrequency ? Rejection.TooRare : kept.Count > mostStrains ? Rejection.TooMany : null)))
                .FirstOrDefault(verdict => verdict.Item2 is not null);
            if (reason is null)
                break;
            if (backings[strain].Fragments > 0)
                Rejected.Add(new RejectedStrain(mixture[strain].Frequency, backings[strain].Fragments, backings[strain].Evidence, reason.Value));
            kept.Remove(strain);
            mixture[Nearest(strain, kept).Strain].Frequency += mixture[strain].Frequency;
            mixture[strain].Frequency = 0;
            abundance.Fit(StepsAfterDrop);
        }
        if (kept.Count == mixture.Count)
            return false;
        mixture.Keep(kept.Select(strain => mixture[strain]));
        return true;
    }

    private Rejection? Fault(int strain, Backing backing, List<int> kept) =>
        !IsBacked(backing) ? Rejection.WeakEvidence
        : LooksLikeError(strain, backing, kept) ? Rejection.LikelyError
        : IsChimera(strain, kept) ? Rejection.LikelyChimera
        : null;

    private (int Strain, List<int> Sites) Nearest(int strain, List<int> kept) => kept.Where(other => other != strain)
        .Select(other => (other, mixture.Differences(strain, other))).MinBy(pair => pair.Item2.Count);

    /// <summary>Whether it stands on one place alone, and is no more frequent than errors can be there.</summary>
    private bool LooksLikeError(int strain, Backing backing, List<int> kept)
    {
        var (nearest, sites) = Nearest(strain, kept);
        double share = mixture[strain].Frequency / (mixture[strain].Frequency + mixture[nearest].Frequency);
        if (matrix.Sites[sites[^1]].Column - matrix.Sites[sites[0]].Column <= Site.OnePlace)
        {
            // A gap error beside a variant is often aligned as a gap and a substitution.
            double Ceiling(int site) => matrix.Sites[site].Ceilings[mixture[strain].Alleles[site]];
            return share < (sites.Exists(site => matrix.Sites[site].IsGap) ? sites.Max(Ceiling) : sites.Min(Ceiling));
        }
        return mixture[strain].Frequency < NoiseModel.LowestCeiling && IsConfined(backing);
    }

    /// <summary>Whether all that backs a strain lies in a small part of the sites, as copies of one odd molecule would.</summary>
    private bool IsConfined(Backing backing)
    {
        const int Parts = 5;
        return Parts * (matrix.Sites[backing.End - 1].Column - matrix.Sites[backing.First].Column)
            < matrix.Sites[^1].Column - matrix.Sites[0].Column;
    }

    /// <summary>Whether it is the left part of one far more frequent strain, and the right part of another.</summary>
    private bool IsChimera(int strain, List<int> kept)
    {
        List<int>[] differences = [.. kept.Where(other => mixture[other].Frequency >= ChimeraSkew * mixture[strain].Frequency)
            .Select(other => mixture.Differences(strain, other)).Where(sites => sites.Count > 0)];
        return differences.Length > 1 && differences.Max(sites => sites[0]) > differences.Min(sites => sites[^1]);
    }
}
