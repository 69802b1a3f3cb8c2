using System.Runtime.InteropServices;

namespace Haplotint.Fragments;

/// <summary>One fragment's call, as seen from its site.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 2)] // Six bytes, where padding would make eight.
internal readonly record struct ColumnCall(int Fragment, byte Allele, byte Weight);

/// <summary>The SNP matrix by column: for each site, the fragments that call it, in their order.</summary>
internal sealed class SiteColumns
{
    private readonly int[] starts;
    private readonly ColumnCall[] calls;

    public SiteColumns(FragmentSet set, Loans? loans = null)
    {
        starts = new int[set.SiteCount + 1];
        for (int f = 0; f < set.Count; f++)
        {
            foreach (var call in set[f])
                starts[call.Site + 1]++;
        }
        for (int site = 0; site < set.SiteCount; site++)
            starts[site + 1] += starts[site];

        calls = Loans.Take<ColumnCall>(loans, set.CallCount);
        int[] next = starts[..^1];
        for (int f = 0; f < set.Count; f++)
        {
            foreach (var (site, allele, weight) in set[f])
                calls[next[site]++] = new ColumnCall(f, allele, weight);
        }
    }

    public Span<ColumnCall> this[int site] => calls.AsSpan(starts[site], starts[site + 1] - starts[site]);
}
