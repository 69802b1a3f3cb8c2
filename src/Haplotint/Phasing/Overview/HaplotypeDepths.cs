using System.Numerics.Tensors;
using Haplotint.Coloring.Mixture;
using Haplotint.Fragments;

namespace Haplotint.Phasing.Overview;

/// <summary>
/// The reads of each haplotype over each phased site of a stretch. One that fits several is shared out.
/// </summary>
internal sealed class HaplotypeDepths
{
    private readonly (int Set, int Ploidy, Arrangement Alleles)[] sites;
    private readonly int width;
    private readonly float[] depths;

    public HaplotypeDepths(SampleStretch stretch)
    {
        sites = [.. stretch.Sites.Select(site =>
            site.Given is { } given ? (given.Set, site.Ploidy, given.Alleles) : default)];
        width = sites.Select(site => site.Ploidy).DefaultIfEmpty().Max();
        // Holds the steps from site to site, until they are summed.
        depths = new float[(sites.Length + 1) * width];
        for (int record = 0; record < stretch.Calls.Records.Count; record++)
        {
            for (var calls = stretch.Calls.CallsOf(record); !calls.IsEmpty;)
                calls = sites[calls[0].Site].Ploidy == 0 ? calls[1..] : AddFirstSet(calls);
        }
        for (int i = width; i < depths.Length; i++)
            depths[i] += depths[i - width];
    }

    public ReadOnlySpan<float> this[int site] => depths.AsSpan(site * width, sites[site].Ploidy);

    /// <summary>Counts a read as far as it stays in one phase set, and returns the rest of it.</summary>
    private ReadOnlySpan<Call> AddFirstSet(ReadOnlySpan<Call> calls)
    {
        var (set, ploidy, _) = sites[calls[0].Site];
        Span<int> mismatches = stackalloc int[ploidy];
        int end = 0;
        for (; end < calls.Length && sites[calls[end].Site] is var site && (site.Set == set || site.Ploidy == 0); end++)
        {
            var call = calls[end];
            for (int h = 0; h < site.Ploidy; h++)
                mismatches[h] += site.Alleles[h] == call.Allele ? 0 : call.Weight;
        }
        int fewest = TensorPrimitives.Min<int>(mismatches);
        float share = 1f / mismatches.Count(fewest);
        for (int h = 0; h < ploidy; h++)
        {
            if (mismatches[h] != fewest)
                continue;
            depths[calls[0].Site * width + h] += share;
            depths[(calls[end - 1].Site + 1) * width + h] -= share;
        }
        return calls[end..];
    }
}
