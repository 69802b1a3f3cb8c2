namespace Haplotint.Strains;

/// <summary>Says in plain words where a segment's result should not be taken at face value.</summary>
internal static class Doubts
{
    private const double WellCovered = 0.9, NotableShare = 0.05, ManyUnplaced = 0.05, LowDepth = 10;
    private const int Named = 5;

    public static void Warn(SegmentResult segment, StrainOptions options, bool isOneOfSeveral, RunContext context)
    {
        foreach (string doubt in AboutStrains(segment).Concat(AboutCount(segment, options)))
            context.Warn(isOneOfSeveral ? $"{segment.Name}: {doubt}" : doubt);
    }

    private static IEnumerable<string> AboutStrains(SegmentResult segment)
    {
        if (Names(segment, strain => strain.UncertainLinks.Count > 0) is { } unlinked)
        {
            yield return $"{unlinked}: some stretches are linked neither by reads nor clearly by frequency, and may "
                + "belong together otherwise. See uncertain_links in strains.tsv.";
        }
        double best = segment.Strains.Max(strain => strain.Covered);
        if (best < WellCovered)
            yield return $"reads settle at most {best * 100:F0}% of a strain's sequence, and the rest is N. --region "
                + "narrows the output.";
        if (Names(segment, strain => strain.Covered < WellCovered * best) is { } partial)
            yield return $"{partial}: reads settle less of the sequence than for the other strains, and the rest is N.";
        if (Names(segment, strain => strain.Depth < LowDepth) is { } thin)
            yield return $"{thin}: the depth is under {LowDepth}, so single bases may be wrong.";
        int unplaced = segment.Reads.Count(read => read.Strain is null);
        if (unplaced > ManyUnplaced * segment.Reads.Count)
            yield return $"{unplaced:N0} of {segment.Reads.Count:N0} reads match no strain, and are not used.";
    }

    private static IEnumerable<string> AboutCount(SegmentResult segment, StrainOptions options)
    {
        int[] mixed = [.. segment.UnresolvedVariants.Where(variant => variant.Share >= NotableShare
            && char.IsLetter(variant.Change[0]))
            .Select(variant => variant.Position).Distinct()];
        if (mixed.Length > 0)
        {
            yield return $"at {List(mixed.Select(position => $"{position}"))}, over {NotableShare * 100:F0}% of a "
                + "strain's reads have another base. That is systematic error, or further strains that could not be "
                + "told apart. See unresolved_variants in summary.json.";
        }
        if (segment.Rejected.Where(strain => strain.Reason == Rejection.LikelyChimera).ToList() is [_, ..] chimeras)
        {
            yield return $"{chimeras.Count} rare recombinant(s) of the strains, the most frequent at "
                + $"{chimeras.Max(strain => strain.Frequency) * 100:G2}%, are left out, as PCR makes such reads.";
        }
        if (segment.SupportedCount > options.Count)
            yield return $"the reads support {segment.SupportedCount} strains, and -k asks for {options.Count}, so "
                + "some are merged.";
        if (segment.Strains.Count < options.Count)
            yield return $"-k asks for {options.Count} strains, but the reads show no trace of more than "
                + $"{segment.Strains.Count}.";
        if (options.Count is not null && segment.Strains.Count > segment.SupportedCount)
            yield return $"the reads support only {segment.SupportedCount} strain(s). The others, which -k asks for, "
                + "may be made of errors.";
        if (options.Count is null && segment.Strains.Count == Limits.Colors)
            yield return $"the limit of {Limits.Colors} strains is reached, so further ones are merged.";
    }

    private static string? Names(SegmentResult segment, Func<Strain, bool> applies) =>
        segment.Strains.Any(applies) ? List(segment.Strains.Where(applies).Select(strain => strain.Name)) : null;

    /// <summary>The first few items, and how many more there are.</summary>
    public static string List(IEnumerable<string> items) =>
        string.Join(", ", items.Take(Named)) + (items.Count() - Named is > 0 and var more ? $" and {more} more" : "");
}
