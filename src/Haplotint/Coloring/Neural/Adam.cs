using Haplotint.Coloring.Neural.Kernels;

namespace Haplotint.Coloring.Neural;

/// <summary>The Adam optimizer (Kingma and Ba, 2015), with its usual constants.</summary>
internal sealed class Adam(Parameter[] parameters)
{
    private const float MeanDecay = 0.9f, SquareDecay = 0.999f, Epsilon = 1e-8f;

    private readonly Matrix[] means = [.. parameters.Select(p => new Matrix(p.Value.Rows, p.Value.Columns))];
    private readonly Matrix[] squares = [.. parameters.Select(p => new Matrix(p.Value.Rows, p.Value.Columns))];
    private int steps;

    /// <summary>Moves every parameter against its gradient, and clears the gradient.</summary>
    public void Step(double learningRate)
    {
        steps++;
        float stride = (float)(learningRate / (1 - Math.Pow(MeanDecay, steps)));
        float unbias = (float)(1 / (1 - Math.Pow(SquareDecay, steps)));
        for (int p = 0; p < parameters.Length; p++)
        {
            Span<Quad> value = parameters[p].Value.Quads, gradient = parameters[p].Gradient.Quads;
            Span<Quad> mean = means[p].Quads, square = squares[p].Quads;
            for (int i = 0; i < value.Length; i++)
            {
                mean[i] = mean[i] * MeanDecay + gradient[i] * (1 - MeanDecay);
                square[i] = square[i] * SquareDecay + gradient[i] * gradient[i] * (1 - SquareDecay);
                value[i] -= mean[i] * (square[i] * unbias + Epsilon * Epsilon).InverseRoot() * stride;
            }
            gradient.Clear();
        }
    }
}
