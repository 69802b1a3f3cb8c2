using System.Numerics;
using Haplotint.Fragments;

namespace Haplotint.Coloring.Mixture;

/// <summary>
/// Fragments in two parts each, to compare joining the parts as they are with joining them crosswise.
/// </summary>
internal sealed class FragmentParts(int ploidy, int lanes)
{
    // For each lane, one over its fragment's likelihood with the parts joined as they are.
    private readonly Lanes scales = new(1, lanes, 0);

    /// <summary>To be filled with the first parts' mismatch weights, by haplotype.</summary>
    public Lanes Heads { get; } = new(ploidy, lanes, 0);

    public Lanes Tails { get; } = new(ploidy, lanes, 0);

    /// <summary>To be called once the parts are filled.</summary>
    public void Prepare()
    {
        Heads.MismatchesToChances();
        Tails.MismatchesToChances();
        var scale = scales[0];
        scale.Clear();
        for (int h = 0; h < ploidy; h++)
        {
            Span<Vector<float>> head = Heads[h], tail = Tails[h];
            for (int v = 0; v < scale.Length; v++)
                scale[v] += head[v] * tail[v];
        }
        foreach (ref var sum in scale)
            sum = Vector<float>.One / sum;
    }

    public double OddsAgainstExchange(int a, int b)
    {
        Span<Vector<float>> headA = Heads[a], headB = Heads[b], tailA = Tails[a], tailB = Tails[b], scale = scales[0];
        var ratio = new LogProduct();
        for (int v = 0; v < scale.Length; v++)
            ratio.Multiply(Vector<float>.One - (headA[v] - headB[v]) * (tailA[v] - tailB[v]) * scale[v]);
        return -Phred.PerNat * ratio.Log();
    }
}
