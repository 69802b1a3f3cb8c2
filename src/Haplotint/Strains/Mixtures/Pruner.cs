namespace Haplotint.Strains;

/// <summary>Takes out the strains that the reads do not need, or that an artifact explains as well.</summary>
internal sealed class Pruner(CallMatrix matrix, Mixture mixture)
{
    private const double LeastEvidence = 15;
    private const int StepsAfterDrop = 10;

    // PCR joins two templates far more rarely than it copies one.
    private const double ChimeraSkew = 20;

    private readonly HashSet<(int Strain, int Neighbor)> checkedPairs = [];

    /// <summary>What was taken out since this was last cleared.</summary>
    public List<RejectedStrain> Rejected { get; } = [];

    private static bool IsBacked(Backing backing) => backing.Fragments > Residue.FewestCarriers && backing.Evidence >= LeastEvidence;

    /// <summary>Drops strains one by one, the weakest first, refitting the others. True if any went.</summary>
    /// <param name="abundance">Fitted to the mixture. It no longer matches if a strain went.</param>
    /// <param name="mostStrains">More than these go whatever their evidence.</param>
    /// <param name="minFrequency">So do rarer ones than this.</param>
    public bool Prune(Abundance abundance, int mostStrains, double minFrequency)
    {
        List<int> kept = [.. Enumerable.Range(0, mixture.Count)];
        checkedPairs.Clear();
        while (kept.Count > 1)
        {
            var backings = abundance.Backings();
            var (strain, reason) = kept.OrderBy(s => backings[s].Evidence).ThenBy(s => mixture[s].Frequency)
                .Select(s => (s, Fault(s, backings[s], kept, abundance)
                    ?? (mixture[s].Frequency < minFrequency ? Rejection.TooRare : kept.Count > mostStrains ? Rejection.TooMany : null)))
                .FirstOrDefault(verdict => verdict.Item2 is not null);
            if (reason is null)
                break;
            if (backings[strain].Fragments > 0)
                Rejected.Add(new RejectedStrain(mixture[strain].Frequency, backings[strain].Fragments, backings[strain].Evidence, reason.Value));
            kept.Remove(strain);
            mixture[Nearest(strain, kept)].Frequency += mixture[strain].Frequency;
            mixture[strain].Frequency = 0;
            abundance.Fit(StepsAfterDrop);
        }
        if (kept.Count == mixture.Count)
            return false;
        mixture.Keep(kept.Select(strain => mixture[strain]));
        return true;
    }

    private Rejection? Fault(int strain, Backing backing, List<int> kept, Abundance abundance) =>
        !IsBacked(backing) ? Rejection.WeakEvidence
        : LooksLikeError(strain, backing, kept, abundance) ? Rejection.LikelyError
        : IsChimera(strain, kept) ? Rejection.LikelyChimera
        : null;

    private int Nearest(int strain, List<int> kept) =>
        kept.Where(other => other != strain).MinBy(other => mixture.Differences(strain, other).Count);

    /// <summary>Whether its differences are neither linked nor more frequent than errors can be.</summary>
    private bool LooksLikeError(int strain, Backing backing, List<int> kept, Abundance abundance)
    {
        int nearest = Nearest(strain, kept);
        if (mixture[strain].Frequency < NoiseModel.LowestCeiling && IsConfined(backing))
            return true;
        if (mixture[strain].Frequency > mixture[nearest].Frequency || !checkedPairs.Add((strain, nearest)))
            return false;
        return new Contrast(matrix, mixture, abundance, strain, nearest) is { StandsAlone: false, IsLinked: false };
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
