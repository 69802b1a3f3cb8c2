namespace Haplotint.Strains;

/// <summary>Lists how strains differ from the reference. Differences that overlap share one record.</summary>
internal static class VariantTable
{
    /// <param name="strains">In the order of the records' alleles.</param>
    /// <param name="reference">The segment's reference.</param>
    /// <param name="start">The position of its first base.</param>
    public static List<StrainVariant> Of(IReadOnlyList<FinishedStrain> strains, Draft reference, int start)
    {
        var spans = new List<(int From, int To)>();
        foreach (var (from, to) in strains.SelectMany(strain => Differences(strain, reference)).Order())
        {
            if (spans.Count > 0 && from < spans[^1].To)
                spans[^1] = (spans[^1].From, Math.Max(to, spans[^1].To));
            else
                spans.Add((from, to));
        }

        var variants = new List<StrainVariant>();
        foreach (var (from, to) in spans)
        {
            string?[] own = [.. strains.Select(strain => BasesAt(strain, from, to))];
            string unchanged = Draft.Spell(reference.Bases.AsSpan(from..to));
            List<string> bases = [.. own.OfType<string>().Prepend(unchanged).Distinct()];
            if (bases.Count > 1)
                variants.Add(new StrainVariant(start + from, bases,
                    [.. own.Select(text => text is null ? null : (int?)bases.IndexOf(text))]));
        }
        return variants;
    }

    /// <summary>The columns of each difference. A gap takes in the column before it, as in VCF.</summary>
    private static IEnumerable<(int, int)> Differences(FinishedStrain strain, Draft reference)
    {
        foreach (var (column, position) in strain.Map.Positions.Index())
        {
            if (position >= 0 && strain.Bases[position] != Draft.Unknown
                && strain.Bases[position] != reference.Bases[column])
                yield return (column, column + 1);
        }
        foreach (var (column, gap) in strain.Map.Gaps.Where(gap => gap.Column > 0))
            yield return (column - 1, column + Math.Max(0, -gap.Length));
    }

    /// <summary>A strain's bases in these columns and inserted after them; null unless all are known.</summary>
    private static string? BasesAt(FinishedStrain strain, int from, int to)
    {
        int[] positions = strain.Map.Positions;
        if (positions[from] < 0 || to > strain.Map.End)
            return null;
        int end = to < strain.Map.End ? positions[to] : positions[to - 1] + 1;
        return end <= positions[from] || strain.Bases.AsSpan(positions[from]..end).Contains(Draft.Unknown)
            ? null
            : Draft.Spell(strain.Bases.AsSpan(positions[from]..end));
    }
}
