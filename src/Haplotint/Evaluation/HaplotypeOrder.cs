using System.Numerics;

namespace Haplotint.Evaluation;

/// <summary>Which called haplotype stands for each true one, in four bits each.</summary>
internal readonly record struct HaplotypeOrder(ulong Bits)
{
    private const int Width = 4;

    public int this[int truth] => (int)(Bits >> (Width * truth)) & ((1 << Width) - 1);

    public static HaplotypeOrder Of(ReadOnlySpan<int> called)
    {
        ulong bits = 0;
        for (int truth = 0; truth < called.Length; truth++)
            bits |= (ulong)called[truth] << (Width * truth);
        return new HaplotypeOrder(bits);
    }

    /// <summary>The fewest exchanges of two haplotypes that turn this order into another.</summary>
    public int ExchangesTo(HaplotypeOrder other, int ploidy)
    {
        Span<int> next = stackalloc int[ploidy];
        for (int truth = 0; truth < ploidy; truth++)
            next[this[truth]] = other[truth];
        int cycles = 0;
        for (uint open = (1u << ploidy) - 1; open != 0; cycles++)
        {
            for (int h = BitOperations.TrailingZeroCount(open); (open & (1u << h)) != 0; h = next[h])
                open ^= 1u << h;
        }
        return ploidy - cycles;
    }
}

/// <summary>One site of a phase set beside its truth. Equal numbers are equal alleles.</summary>
internal readonly record struct SitePair(byte[] Called, byte[] Truth)
{
    public int WrongAlleles(HaplotypeOrder order)
    {
        int wrong = 0;
        for (int h = 0; h < Truth.Length; h++)
            wrong += Called[order[h]] != Truth[h] ? 1 : 0;
        return wrong;
    }
}
