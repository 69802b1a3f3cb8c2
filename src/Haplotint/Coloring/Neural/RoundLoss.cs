using System.Numerics;
using Haplotint.Coloring.Neural.Kernels;

namespace Haplotint.Coloring.Neural;

/// <summary>
/// The loss summed over all rounds. A round is a vector lane, so one pass over the edges serves many.
/// </summary>
internal sealed class RoundLoss(VertexPairs[] terms, int vertices, int colors, int rounds)
{
    private readonly VectorBuffer[] chances = Allocate(vertices * colors, rounds);
    private readonly VectorBuffer[] gradients = Allocate(vertices * colors, rounds);

    private static int Lanes => Vector<float>.Count;

    public void SetLogits(int round, Matrix logits)
    {
        Span<float> source = logits.Floats, target = chances[round / Lanes].Floats;
        for (int row = 0, at = round % Lanes; row < source.Length; row += logits.Stride)
        {
            foreach (float logit in source.Slice(row, colors))
            {
                target[at] = logit;
                at += Lanes;
            }
        }
    }

    /// <summary>Turns the logits of all rounds into probabilities.</summary>
    public void Forward()
    {
        foreach (var group in chances)
            ColorKernels.Softmax(group.Vectors, colors);
    }

    public double Value()
    {
        double loss = 0;
        for (int group = 0; group < chances.Length; group++)
        {
            foreach (var term in terms)
            {
                var byRound = ColorKernels.Loss(term, chances[group].Vectors, colors);
                for (int lane = 0; lane < Math.Min(Lanes, rounds - group * Lanes); lane++)
                    loss += byRound[lane];
            }
        }
        return loss;
    }

    public void Backward()
    {
        for (int group = 0; group < chances.Length; group++)
        {
            var gradient = gradients[group].Vectors;
            gradient.Clear();
            foreach (var term in terms)
                ColorKernels.AddLossGradient(term, chances[group].Vectors, colors, gradient);
            ColorKernels.SoftmaxBackward(chances[group].Vectors, colors, gradient);
        }
    }

    public void GetLogitGradient(int round, Matrix gradient)
    {
        Span<float> source = gradients[round / Lanes].Floats, target = gradient.Floats;
        for (int row = 0, at = round % Lanes; row < target.Length; row += gradient.Stride)
        {
            foreach (ref float slope in target.Slice(row, colors))
            {
                slope = source[at];
                at += Lanes;
            }
        }
    }

    private static VectorBuffer[] Allocate(int vectors, int rounds) =>
        [.. Enumerable.Range(0, (rounds + Lanes - 1) / Lanes).Select(_ => new VectorBuffer(vectors))];
}
