namespace Haplotint.Strains;

/// <summary>
/// Moves each draft toward its reads: by majority where they align cleanly, and by assembling them afresh where they
/// do not, as around long gaps, in hypervariable stretches and past the reference's ends.
/// </summary>
internal sealed class Polisher(AlignedReads reads, bool mayGrowLeft, bool mayGrowRight, RunContext context)
{
    // Trouble is where this share of the reads is clipped, has a long gap, or has a gap beside another difference.
    private const double TroubleShare = 0.2;
    private const int FewestReads = 3, Beside = 12, BreakWindow = 40, LongGap = 3;

    // Troubles that are nearer than this are assembled as one.
    private const int Apart = 60;

    // Alignments of a gap scatter, so all insertions at a place vote together, as do all deletions.
    private const int Inserted = 0, Deleted = 1;

    public Draft[] Polish(IReadOnlyList<Pileup> pileups)
    {
        var (edits, troubles) = (new List<Edit>[pileups.Count], new List<LocalAssembly>[pileups.Count]);
        context.For(pileups.Count, s => (edits[s], troubles[s]) = (Majority(pileups[s]), Troubles(pileups[s])));

        LocalAssembly[] all = [.. troubles.SelectMany(list => list)];
        if (all.Length > 0)
        {
            reads.ForEach((in read) =>
            {
                foreach (var trouble in troubles[read.Strain])
                    trouble.Offer(read);
            });
            context.For(all.Length, i => all[i].Assemble());
        }
        return [.. pileups.Select((pileup, s) => pileup.Draft.With(Combine(edits[s], troubles[s])))];
    }

    private static IEnumerable<Edit> Combine(List<Edit> majority, List<LocalAssembly> troubles)
    {
        Edit[] assembled = [.. troubles.Select(trouble => trouble.Result).OfType<Edit>()];
        return assembled.Concat(majority.Where(edit => !assembled.Any(
            other => edit.Position + edit.Removed >= other.Position
                && edit.Position <= other.Position + other.Removed)));
    }

    private static List<Edit> Majority(Pileup pileup)
    {
        var edits = new List<Edit>();
        var (totals, leaders) = (new int[2], new Observed[2]);
        for (int position = 0, next = 0; position < pileup.Draft.Length; position++)
        {
            totals[Inserted] = totals[Deleted] = 0;
            leaders[Inserted] = leaders[Deleted] = default;
            for (int change = Pileup.Insertion; change < Pileup.Changes; change++)
            {
                if (pileup.Count(position, change) > 0)
                    Count(pileup.Observe(position, change));
            }
            for (; next < pileup.LongGaps.Length && pileup.LongGaps[next].Edit.Position == position; next++)
                Count(pileup.LongGaps[next]);

            int kind = totals[Deleted] > totals[Inserted] ? Deleted : Inserted;
            if (2 * totals[kind] > pileup.Depth(position) && leaders[kind].Count > 1)
                edits.Add(leaders[kind].Edit);
            if (pileup.Vote(position) is var vote && vote.Against > vote.For)
                edits.Add(Pileup.EditOf(position, vote.Rival));
        }
        return edits;

        void Count(Observed gap)
        {
            int kind = gap.Edit.Removed > 0 ? Deleted : Inserted;
            totals[kind] += gap.Count;
            if (gap.Count > leaders[kind].Count)
                leaders[kind] = gap;
        }
    }

    private List<LocalAssembly> Troubles(Pileup pileup)
    {
        var spans = new List<(int Start, int End)>();
        foreach (var (start, end) in BreakPiles(pileup).Concat(UneasyGaps(pileup)).Order())
        {
            if (spans.Count > 0 && start < spans[^1].End + Apart)
                spans[^1] = (spans[^1].Start, Math.Max(end, spans[^1].End));
            else
                spans.Add((start, end));
        }
        return [.. spans.Select(span => new LocalAssembly(pileup, span.Start, span.End,
            mayGrowLeft && span.Start < Apart, mayGrowRight && span.End > pileup.Draft.Length - Apart))];
    }

    private static IEnumerable<(int, int)> BreakPiles(Pileup pileup)
    {
        for (int position = 0, breaks = 0; position < pileup.Draft.Length; position++)
        {
            int first = Math.Max(0, position - BreakWindow);
            breaks += pileup.Breaks(position) - (position > BreakWindow ? pileup.Breaks(first - 1) : 0);
            if (pileup.Breaks(position) > 0 && IsCommon(breaks, Math.Max(pileup.Depth(first), pileup.Depth(position))))
                yield return (first, position + 1);
        }
    }

    private static IEnumerable<(int, int)> UneasyGaps(Pileup pileup)
    {
        var common = pileup.LongGaps.Where(gap => IsCommon(gap.Count, pileup.Depth(gap.Edit.Position)))
            .Select(gap => gap.Edit).ToList();
        for (int position = 0; position < pileup.Draft.Length; position++)
        {
            for (int change = 0; change < Pileup.Changes; change++)
            {
                if (IsCommon(pileup.Count(position, change), pileup.Depth(position)))
                    common.Add(Pileup.EditOf(position, change));
            }
        }
        Edit[] edits = [.. common.OrderBy(edit => edit.Position)];
        for (int i = 0; i < edits.Length; i++)
        {
            int position = edits[i].Position, length = Math.Abs(edits[i].Removed - edits[i].Added.Length);
            bool crowded = (i > 0 && position - edits[i - 1].Position < Beside)
                || (i + 1 < edits.Length && edits[i + 1].Position - position < Beside);
            // An insertion may repeat the bases after it.
            if (length >= LongGap || (length > 0 && crowded))
                yield return (position, Math.Min(pileup.Draft.Length, position + length));
        }
    }

    private static bool IsCommon(int count, int depth) => count >= FewestReads && count >= TroubleShare * depth;
}
