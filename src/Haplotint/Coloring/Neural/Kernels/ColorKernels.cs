using System.Numerics;
using System.Runtime.CompilerServices;

namespace Haplotint.Coloring.Neural.Kernels;

/// <summary>
/// Softmax and loss. A vertex has one vector per color, and each lane is a coloring of its own, so that any number
/// of colors fills the vectors and nothing is summed across lanes.
/// </summary>
internal static unsafe class ColorKernels
{
    /// <summary>Added inside each logarithm.</summary>
    public const float Epsilon = 1e-6f;

    // Smaller probabilities would multiply into subnormal numbers, which are slow on many processors.
    private const float LowestLogit = -25;
    private const float Ln2 = 0.6931472f;

    public static void Softmax(Span<Vector<float>> logits, int colors)
    {
        for (int at = 0; at < logits.Length; at += colors)
        {
            var row = logits.Slice(at, colors);
            Vector<float> highest = row[0], sum = default;
            foreach (var logit in row)
                highest = Vector.MaxNative(highest, logit);
            foreach (ref var value in row)
                sum += value = Exp(Vector.MaxNative(value - highest, new Vector<float>(LowestLogit)));
            var scale = Vector<float>.One / sum;
            foreach (ref var value in row)
                value *= scale;
        }
    }

    /// <summary>Turns the gradient of the probabilities into that of the logits.</summary>
    public static void SoftmaxBackward(ReadOnlySpan<Vector<float>> chances, int colors, Span<Vector<float>> gradient)
    {
        for (int at = 0; at < chances.Length; at += colors)
        {
            Vector<float> expected = default;
            for (int c = at; c < at + colors; c++)
                expected += chances[c] * gradient[c];
            for (int c = at; c < at + colors; c++)
                gradient[c] = chances[c] * (gradient[c] - expected);
        }
    }

    /// <summary>For each lane, the weighted sum of -log(chance that a pair is as it should be).</summary>
    public static Vector<float> Loss(VertexPairs pairs, ReadOnlySpan<Vector<float>> chances, int colors)
    {
        Vector<float> loss = default;
        foreach (var (first, second) in pairs.Ends)
        {
            Vector<float> same = default;
            for (int c = 0; c < colors; c++)
                same += chances[first * colors + c] * chances[second * colors + c];
            loss -= Vector.Log(Satisfied(same, pairs.ShareColor));
        }
        return loss * pairs.Weight;
    }

    /// <summary>Adds the gradient of <see cref="Loss"/>, which needs no logarithm.</summary>
    public static void AddLossGradient(
        VertexPairs pairs, ReadOnlySpan<Vector<float>> chances, int colors, Span<Vector<float>> gradient)
    {
        bool shareColor = pairs.ShareColor;
        var weight = new Vector<float>(shareColor ? -pairs.Weight : pairs.Weight);
        fixed (Vector<float>* p = chances, g = gradient)
        {
            foreach (var (first, second) in pairs.Ends)
            {
                Vector<float>* p1 = p + first * colors, p2 = p + second * colors;
                Vector<float>* g1 = g + first * colors, g2 = g + second * colors;
                Vector<float> same = default;
                for (nint c = 0; c < colors; c++)
                    same = Vector.MultiplyAddEstimate(p1[c], p2[c], same);
                var slope = weight / Satisfied(same, shareColor);
                for (nint c = 0; c < colors; c++)
                {
                    g1[c] = Vector.MultiplyAddEstimate(slope, p2[c], g1[c]);
                    g2[c] = Vector.MultiplyAddEstimate(slope, p1[c], g2[c]);
                }
            }
        }
    }

    // Rounding can carry the chance of the same color just past 1.
    private static Vector<float> Satisfied(Vector<float> same, bool shareColor) =>
        (shareColor ? same : Vector.MaxNative(Vector<float>.One - same, default)) + new Vector<float>(Epsilon);

    // Vector.Exp goes through doubles and guards its range. Here x is in [LowestLogit, 0], and six digits are enough.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Exp(Vector<float> x)
    {
        // Truncation rounds a negative number up, so taking a half off first rounds it to the nearest.
        var doublings = Vector.ConvertToInt32Native(x * (1 / Ln2) - new Vector<float>(0.5f));
        var rest = x - Vector.ConvertToSingle(doublings) * Ln2;
        var series = Vector.MultiplyAddEstimate(rest, new(1f / 120), new(1f / 24));
        series = Vector.MultiplyAddEstimate(series, rest, new(1f / 6));
        series = Vector.MultiplyAddEstimate(series, rest, new(1f / 2));
        series = Vector.MultiplyAddEstimate(series, rest, Vector<float>.One);
        series = Vector.MultiplyAddEstimate(series, rest, Vector<float>.One);
        return Vector.AsVectorSingle(Vector.AsVectorInt32(series) + (doublings << 23));
    }
}
