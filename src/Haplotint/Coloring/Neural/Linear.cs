using Haplotint.Coloring.Neural.Kernels;

namespace Haplotint.Coloring.Neural;

/// <summary>A linear layer, applied to each row of a matrix.</summary>
/// <param name="inputs">Columns of the input.</param>
/// <param name="outputs">Columns of the output.</param>
/// <param name="fanIn">Inputs of the whole layer, where this is one part of it. It scales the first weights.</param>
/// <param name="rng">The source of the first weights.</param>
internal sealed class Linear(int inputs, int outputs, int fanIn, Rng rng)
{
    private readonly Matrix transposed = new(outputs, inputs);

    public Parameter Weights { get; } = new Parameter(inputs, outputs).Randomize(rng, fanIn);

    public Parameter Bias { get; } = new Parameter(1, outputs).Randomize(rng, fanIn);

    public void Forward(Matrix input, Matrix output) =>
        MatrixKernels.Multiply(input, Weights.Value, Bias.Value, output);

    /// <summary>Must follow each change of the weights, before <see cref="AddInputGradient"/>.</summary>
    public void PrepareBackward() => MatrixKernels.Transpose(Weights.Value, transposed);

    public void AddWeightGradient(Matrix input, Matrix outputGradient)
    {
        MatrixKernels.AddTransposedProduct(input, outputGradient, Weights.Gradient);
        MatrixKernels.AddColumnSums(outputGradient, Bias.Gradient);
    }

    public void AddInputGradient(Matrix outputGradient, Matrix inputGradient) =>
        MatrixKernels.AddProduct(outputGradient, transposed, inputGradient);
}
