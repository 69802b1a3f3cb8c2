using System.Numerics.Tensors;
using Haplotint.Alleles;
using Haplotint.Coloring.Review;
using Haplotint.Fragments;

namespace Haplotint.Phasing.Overview;

/// <summary>A piece of one phase set, with a sample of its reads.</summary>
/// <param name="Track">Its sample and contig.</param>
/// <param name="Set">The set's PS.</param>
/// <param name="Variants">The sites.</param>
/// <param name="Haplotypes">Their alleles, in the order of GT.</param>
/// <param name="Fragments">The reads, or pairs of mates.</param>
/// <param name="Colors">Each one's nearest haplotype; one of them at random where several are.</param>
/// <param name="Names">Their names.</param>
internal sealed record SetSample(
    Track Track, int Set, Variant[] Variants, Haplotypes Haplotypes, FragmentSet Fragments, int[] Colors,
    string[] Names)
{
    // More calls would go to the large object heap, where each piece would bring on a full collection.
    private const int MostFragments = 600, MostCalls = 10_000;
    private const int ShortestPiece = 100, LongestPiece = 400;

    /// <summary>About as many sites as the fragments and calls allowed will cover.</summary>
    public static int MostSites(StretchCalls calls, int ploidy)
    {
        long covered = Math.Min(MostCalls, (long)MostFragments * calls.CallCount / Math.Max(1, calls.Records.Count));
        return (int)Math.Clamp(covered / (Pile.DepthPerColor * ploidy), ShortestPiece, LongestPiece);
    }

    /// <summary>Takes the reads at these sites of a stretch, which are all phased in one set.</summary>
    public static SetSample Take(Track track, SampleStretch stretch, int[] chosen)
    {
        var siteOf = new int[stretch.Sites.Count];
        Array.Fill(siteOf, -1);
        foreach (var (index, site) in chosen.Index())
            siteOf[site] = index;
        var (joiner, records) = (new FragmentJoiner(), new List<RecordCalls>());
        joiner.Add(stretch.Calls, siteOf);
        var lead = stretch.Sites[chosen[0]];
        var pile = Pile.Sample(joiner.Join(chosen.Length, records), lead.Ploidy, MostFragments, MostCalls);

        Site[] sites = [.. chosen.Skip(pile.FirstSite).Take(pile.Fragments.SiteCount)
            .Select(site => stretch.Sites[site])];
        var haplotypes = new Haplotypes(lead.Ploidy, sites.Length);
        foreach (var (index, site) in sites.Index())
            site.Given!.Value.Alleles.CopyTo(haplotypes[index]);
        return new SetSample(track, lead.Given!.Value.Set, [.. sites.Select(site => site.Variant)], haplotypes,
            pile.Fragments, Nearest(pile.Fragments, haplotypes),
            [.. pile.Ids.Select(f => stretch.Calls.NameOf(records[f]))]);
    }

    private static int[] Nearest(FragmentSet fragments, Haplotypes haplotypes)
    {
        var (colors, mismatches, rng) = (new int[fragments.Count], new int[haplotypes.Count], new Rng(0));
        for (int f = 0; f < colors.Length; f++)
        {
            haplotypes.Mismatches(fragments[f], mismatches);
            int fewest = TensorPrimitives.Min<int>(mismatches);
            for (int h = 0, ties = 0; h < mismatches.Length; h++)
                colors[f] = mismatches[h] == fewest && rng.Next(++ties) == 0 ? h : colors[f];
        }
        return colors;
    }
}
