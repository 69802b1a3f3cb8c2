using System.Runtime.InteropServices;
using Haplotint.Fragments;

namespace Haplotint.Coloring.Review;

/// <summary>
/// Few enough fragments to draw: those of some consecutive sites, thinned at random where they lie deep.
/// </summary>
/// <param name="Fragments">Ordered by first site, with the sites renumbered from <paramref name="FirstSite"/>.</param>
/// <param name="Ids">For each fragment, its index in the set that it was drawn from.</param>
/// <param name="FirstSite">The first site, in that set.</param>
internal sealed record Pile(FragmentSet Fragments, int[] Ids, int FirstSite)
{
    public const int DepthPerColor = 15;
    private const int MostSites = 2000;

    /// <summary>
    /// Takes fragments from the left, until there are as many of them, or of their calls, as allowed.
    /// </summary>
    public static Pile Sample(FragmentSet set, int colorCount, int mostFragments, int mostCalls)
    {
        double share = (double)DepthPerColor * colorCount * set.SiteCount / Math.Max(1, set.CallCount);
        var rng = new Rng(0);
        List<int> ids = [.. Enumerable.Range(0, set.Count)
            .Where(f => !set[f].IsEmpty && rng.NextDouble() < share).OrderBy(f => set[f][0].Site)];
        int first = ids.Count == 0 ? 0 : set[ids[0]][0].Site, end = first, taken = 0;
        for (int calls = 0; taken < Math.Min(ids.Count, mostFragments) && calls < mostCalls; taken++)
            (calls, end) = (calls + set[ids[taken]].Length, Math.Max(end, set[ids[taken]][^1].Site + 1));
        // Past the start of the first fragment left out, the pile would look thinner than the data is.
        if (taken < ids.Count)
            end = Math.Clamp(set[ids[taken]][0].Site, (first + end + 1) / 2, end);
        end = Math.Min(end, first + MostSites);

        int[] kept = [.. ids.Take(taken).Where(f => set[f][0].Site < end)];
        var builder = new FragmentSet.Builder(kept.Sum(f => Before(set[f], end).Length));
        var clipped = new List<Call>();
        foreach (int f in kept)
        {
            clipped.Clear();
            foreach (var call in Before(set[f], end))
                clipped.Add(call with { Site = call.Site - first });
            builder.Add(CollectionsMarshal.AsSpan(clipped));
        }
        return new Pile(builder.Build(), kept, first);
    }

    private static ReadOnlySpan<Call> Before(ReadOnlySpan<Call> calls, int end)
    {
        while (!calls.IsEmpty && calls[^1].Site >= end)
            calls = calls[..^1];
        return calls;
    }
}
