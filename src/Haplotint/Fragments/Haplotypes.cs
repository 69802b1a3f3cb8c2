namespace Haplotint.Fragments;

/// <summary>The allele of each haplotype at each site.</summary>
internal sealed class Haplotypes
{
    /// <summary>Stands where a haplotype has no call. It mismatches every allele.</summary>
    public const byte Unknown = byte.MaxValue;

    private readonly byte[] alleles;

    public Haplotypes(int count, int siteCount)
    {
        (Count, SiteCount) = (count, siteCount);
        alleles = new byte[checked(count * siteCount)];
        Array.Fill(alleles, Unknown);
    }

    public int Count { get; }

    public int SiteCount { get; }

    /// <summary>The alleles of all haplotypes at one site.</summary>
    public Span<byte> this[int site] => alleles.AsSpan(site * Count, Count);

    /// <summary>For each haplotype, the summed weight of the fragment's calls that it contradicts.</summary>
    public void Mismatches(ReadOnlySpan<Call> fragment, Span<int> perHaplotype)
    {
        for (int h = 0; h < Count; h++)
        {
            int sum = 0;
            foreach (var call in fragment)
                sum += call.Weight * (alleles[call.Site * Count + h] == call.Allele ? 0 : 1);
            perHaplotype[h] = sum;
        }
    }

    /// <summary>
    /// Exchanges two haplotypes from a site onward, for each entry. All name haplotypes as they are now.
    /// </summary>
    public void ExchangeTails(IEnumerable<(int Site, int First, int Second)> inSiteOrder)
    {
        // source[h] is the old haplotype that h follows from here on.
        int[] source = [.. Enumerable.Range(0, Count)];
        Span<byte> old = stackalloc byte[Count];
        int site = 0;
        foreach (var (from, a, b) in inSiteOrder.Append((SiteCount, 0, 0)))
        {
            for (; site < from; site++)
            {
                this[site].CopyTo(old);
                for (int h = 0; h < Count; h++)
                    this[site][h] = old[source[h]];
            }
            var (followsA, followsB) = (Array.IndexOf(source, a), Array.IndexOf(source, b));
            (source[followsA], source[followsB]) = (b, a);
        }
    }

    public void AddMismatches(Call call, Span<int> perHaplotype)
    {
        var here = this[call.Site];
        for (int h = 0; h < here.Length; h++)
            perHaplotype[h] += here[h] == call.Allele ? 0 : call.Weight;
    }
}
