using System.Numerics;
using Haplotint.Fragments;

namespace Haplotint.Graph;

/// <summary>What two fragments have in common.</summary>
/// <param name="Shared">Sites that both call.</param>
/// <param name="Differences">Shared sites where the alleles differ.</param>
/// <param name="FirstSite">The first shared site, or -1.</param>
internal readonly record struct Overlap(int Shared, int Differences, int FirstSite);

/// <summary>Fragments as bit planes, so that one step compares 64 sites.</summary>
internal sealed class PackedFragments
{
    private readonly int[] starts;
    private readonly Word[] words;

    public PackedFragments(FragmentSet set)
    {
        starts = new int[set.Count + 1];
        for (int f = 0; f < set.Count; f++)
        {
            int count = 0, last = -1;
            foreach (var call in set[f])
            {
                count += call.Site >> 6 == last ? 0 : 1;
                last = call.Site >> 6;
            }
            starts[f + 1] = starts[f] + count;
        }

        words = new Word[starts[^1]];
        for (int f = 0; f < set.Count; f++)
        {
            int at = starts[f] - 1;
            foreach (var (site, allele, _) in set[f])
            {
                if (at < starts[f] || words[at].Index != site >> 6)
                    words[++at].Index = site >> 6;
                ref var word = ref words[at];
                word.Called |= 1UL << site;
                word.Bit0 |= (ulong)(allele & 1) << site;
                word.Bit1 |= (ulong)((allele >> 1) & 1) << site;
                word.Bit2 |= (ulong)((allele >> 2) & 1) << site;
                word.Bit3 |= (ulong)((allele >> 3) & 1) << site;
            }
        }
    }

    public Overlap Compare(int first, int second)
    {
        int i = starts[first], iEnd = starts[first + 1], j = starts[second], jEnd = starts[second + 1];
        int shared = 0, differences = 0, firstSite = -1;
        while (i < iEnd && j < jEnd)
        {
            ref readonly Word a = ref words[i], b = ref words[j];
            if (a.Index == b.Index)
            {
                ulong both = a.Called & b.Called;
                if (shared == 0 && both != 0)
                    firstSite = (a.Index << 6) + BitOperations.TrailingZeroCount(both);
                shared += BitOperations.PopCount(both);
                ulong unlike = (a.Bit0 ^ b.Bit0) | (a.Bit1 ^ b.Bit1) | (a.Bit2 ^ b.Bit2) | (a.Bit3 ^ b.Bit3);
                differences += BitOperations.PopCount(both & unlike);
            }
            i += a.Index <= b.Index ? 1 : 0;
            j += b.Index <= a.Index ? 1 : 0;
        }
        return new Overlap(shared, differences, firstSite);
    }

    private struct Word
    {
        public ulong Called, Bit0, Bit1, Bit2, Bit3;
        public int Index;
    }
}
