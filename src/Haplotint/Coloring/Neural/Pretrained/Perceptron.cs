using System.Numerics;
using System.Runtime.InteropServices;
using Haplotint.Coloring.Neural.Kernels;
using static Haplotint.Coloring.Neural.Pretrained.NetworkWeights;

namespace Haplotint.Coloring.Neural.Pretrained;

/// <summary>The two-layer ReLU perceptron that scores one color for one fragment, in every lane at once.</summary>
internal sealed class Perceptron
{
    // Logits must span about ten. This lets small weights reach that, so that one learning rate suits both layers.
    private const float OutputGain = 4;
    private const int RowLength = Inputs + 1;

    // Each weight is repeated in all lanes, so that the loops need no broadcast.
    private readonly VectorBuffer values = new(Units * RowLength), gradients = new(Units * RowLength);

    public void Load(NetworkWeights weights)
    {
        for (int i = 0; i < Units * RowLength; i++)
            values.Vectors[i] = new Vector<float>(weights.Table.Value[i / RowLength][i % RowLength]);
    }

    /// <summary>Hands over the gradient gathered so far, summed over the lanes.</summary>
    public void MoveGradientTo(NetworkWeights weights)
    {
        for (int i = 0; i < Units * RowLength; i++)
            weights.Table.Gradient[i / RowLength][i % RowLength] += Vector.Sum(gradients.Vectors[i]);
        gradients.Vectors.Clear();
    }

    public Vector<float> Forward(in InputQuads input)
    {
        Vector<float> logit = default;
        foreach (ref readonly var unit in MemoryMarshal.Cast<float, Unit>(values.Floats))
            logit = Vector.MultiplyAddEstimate(Vector.MaxNative(unit.Weights.Dot(input), default), unit.Output, logit);
        return logit * OutputGain;
    }

    /// <summary>Gathers the weights' gradient, and gives that of the input.</summary>
    public InputQuads Backward(in InputQuads input, Vector<float> logitGradient)
    {
        logitGradient *= OutputGain;
        InputQuads inputGradient = default;
        var units = MemoryMarshal.Cast<float, Unit>(values.Floats);
        var sums = MemoryMarshal.Cast<float, Unit>(gradients.Floats);
        for (int u = 0; u < units.Length; u++)
        {
            var hidden = units[u].Weights.Dot(input);
            var passed = logitGradient & Vector.GreaterThan<float>(hidden, default);
            sums[u].Output += passed * hidden;
            sums[u].Weights.Add(input, passed * units[u].Output);
            inputGradient.Add(units[u].Weights, passed * units[u].Output);
        }
        return inputGradient;
    }

    [StructLayout(LayoutKind.Sequential)]
    private struct Unit
    {
        public InputQuads Weights;
        public Vector<float> Output;
    }
}
