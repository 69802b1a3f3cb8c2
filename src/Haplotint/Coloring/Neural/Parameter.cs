using Haplotint.Coloring.Neural.Kernels;

namespace Haplotint.Coloring.Neural;

/// <summary>A matrix of learnt numbers, with the gradient gathered for it since the last step.</summary>
internal sealed class Parameter(int rows, int columns)
{
    public Matrix Value { get; } = new(rows, columns);

    public Matrix Gradient { get; } = new(rows, columns);

    /// <summary>The same values, with no gradient.</summary>
    public Parameter Copy()
    {
        var copy = new Parameter(rows, columns);
        Value.Floats.CopyTo(copy.Value.Floats);
        return copy;
    }

    /// <summary>Draws the values as PyTorch does for a layer with this many inputs.</summary>
    public Parameter Randomize(Rng rng, int inputs)
    {
        for (int row = 0; row < rows; row++)
        {
            foreach (ref float value in Value[row])
                value = (float)((2 * rng.NextDouble() - 1) / Math.Sqrt(inputs));
        }
        return this;
    }
}
