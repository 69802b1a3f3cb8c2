using System.Numerics.Tensors;
using Haplotint.Fragments;

namespace Haplotint.Coloring;

/// <summary>
/// Mends switches: exchanges two haplotypes past a site wherever the fragments across it then fit better.
/// </summary>
internal static class TailExchange
{
    /// <summary>Makes the improving exchanges that one scan finds. The cost never rises.</summary>
    public static void Improve(ColorCounts coloring, SiteColumns columns)
    {
        var (fragments, haplotypes) = (coloring.Fragments, coloring.Consensus());
        var exchanges = Find(coloring, columns, haplotypes);
        if (exchanges.Count == 0)
            return;

        haplotypes.ExchangeTails(exchanges.Select(exchange => (exchange.Site, exchange.First, exchange.Second)));
        Span<int> mismatches = stackalloc int[coloring.ColorCount];
        for (int f = 0; f < fragments.Count; f++)
        {
            haplotypes.Mismatches(fragments[f], mismatches);
            int nearest = TensorPrimitives.IndexOfMin<int>(mismatches);
            if (mismatches[nearest] < mismatches[coloring.Colors[f]])
                coloring.Move(f, nearest);
        }
    }

    /// <summary>Improving exchanges in site order, so far apart that no fragment crosses two.</summary>
    private static List<Exchange> Find(ColorCounts coloring, SiteColumns columns, Haplotypes haplotypes)
    {
        var fragments = coloring.Fragments;
        int k = coloring.ColorCount, reach = -1, blockedThrough = -1;
        // Each fragment's mismatches with each haplotype: in all, and before the current site.
        var (whole, before) = (new int[fragments.Count * k], new int[fragments.Count * k]);
        for (int f = 0; f < fragments.Count; f++)
            haplotypes.Mismatches(fragments[f], whole.AsSpan(f * k, k));

        // For each pair of colors, what exchanging them at the current site would add to the cost.
        var change = new long[k * k];
        var found = new List<Exchange>();
        for (int site = 0; site < fragments.SiteCount; site++)
        {
            int best = TensorPrimitives.IndexOfMin<long>(change);
            if (change[best] < 0 && (site > blockedThrough || change[best] < found[^1].Change))
            {
                if (site <= blockedThrough)
                    found.RemoveAt(found.Count - 1);
                found.Add(new Exchange(site, best / k, best % k, change[best]));
                blockedThrough = reach;
            }
            foreach (var (f, allele, weight) in columns[site])
            {
                if (fragments[f][0].Site < site)
                    Count(f, -1);
                haplotypes.AddMismatches(new Call(site, allele, weight), before.AsSpan(f * k, k));
                if (fragments[f][^1].Site > site)
                    Count(f, 1);
                reach = Math.Max(reach, fragments[f][^1].Site);
            }
        }
        return found;

        void Count(int f, long sign)
        {
            int own = coloring.Colors[f], at = f * k;
            for (int other = 0; other < k; other++)
            {
                int head = before[at + other] - before[at + own], tail = whole[at + other] - whole[at + own] - head;
                change[Math.Min(own, other) * k + Math.Max(own, other)] +=
                    sign * fragments.Copies(f) * Math.Min(head, tail);
            }
        }
    }

    private readonly record struct Exchange(int Site, int First, int Second, long Change);
}
