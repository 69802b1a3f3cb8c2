namespace Haplotint.Coloring.Neural.Kernels;

/// <summary>Layer norm over each vertex's state, and batch norm over the vertices.</summary>
internal static class NormKernels
{
    /// <summary>Added to each variance, as PyTorch does.</summary>
    public const float Epsilon = 1e-5f;

    /// <summary>Gives each row mean 0 and variance 1, and keeps the factor that it was scaled by.</summary>
    /// <param name="rows">The states, changed in place.</param>
    /// <param name="ones">One row of ones, which masks the padding.</param>
    /// <param name="scales">Receives a factor for each row.</param>
    public static void LayerNorm(Matrix rows, Matrix ones, Span<float> scales)
    {
        Span<Quad> all = rows.Quads, mask = ones.Quads;
        float share = 1f / rows.Columns;
        for (int v = 0; v < scales.Length; v++)
        {
            var row = all.Slice(v * mask.Length, mask.Length);
            Quad sum = default, squares = default;
            foreach (ref var quad in row)
                sum += quad;
            float mean = sum.Sum() * share;
            for (int q = 0; q < row.Length; q++)
            {
                Quad centered = row[q] -= mask[q] * mean;
                squares += centered * centered;
            }
            scales[v] = squares.Sum();
        }
        // A pass of its own, so that no row waits for its root and division.
        for (int v = 0; v < scales.Length; v++)
        {
            Quad scale = scales[v] = 1 / MathF.Sqrt(scales[v] * share + Epsilon);
            foreach (ref var quad in all.Slice(v * mask.Length, mask.Length))
                quad *= scale;
        }
    }

    /// <summary>Turns the gradient of a layer norm's output into that of its input.</summary>
    public static void LayerNormBackward(Matrix output, Matrix ones, ReadOnlySpan<float> scales, Matrix gradient)
    {
        Span<Quad> outputs = output.Quads, gradients = gradient.Quads, mask = ones.Quads;
        float share = 1f / output.Columns;
        for (int v = 0; v < scales.Length; v++)
        {
            var row = gradients.Slice(v * mask.Length, mask.Length);
            var normed = outputs.Slice(v * mask.Length, mask.Length);
            Quad sum = default, along = default;
            for (int q = 0; q < row.Length; q++)
            {
                sum += row[q];
                along += row[q] * normed[q];
            }
            float mean = sum.Sum() * share, slope = along.Sum() * share;
            for (int q = 0; q < row.Length; q++)
                row[q] = (row[q] - mask[q] * mean - normed[q] * slope) * scales[v];
        }
    }

    /// <summary>Standardizes each column, then applies a gain and a shift.</summary>
    /// <param name="input">The states.</param>
    /// <param name="affine">Two rows: the gains and the shifts.</param>
    /// <param name="statistics">Receives two rows: the means and the inverse deviations.</param>
    /// <param name="output">Receives the result.</param>
    public static void BatchNorm(Matrix input, Matrix affine, Matrix statistics, Matrix output)
    {
        Span<Quad> inputs = input.Quads, outputs = output.Quads;
        int width = input.QuadsPerRow;
        float share = 1f / input.Rows;
        for (int q = 0; q < width; q++)
        {
            Quad mean = default, squares = default;
            for (int at = q; at < inputs.Length; at += width)
                mean += inputs[at];
            mean *= share;
            for (int at = q; at < inputs.Length; at += width)
                squares += (inputs[at] - mean) * (inputs[at] - mean);
            Quad scale = (squares * share + Epsilon).InverseRoot();
            statistics.Quads[q] = mean;
            statistics.Quads[width + q] = scale;

            Quad factor = scale * affine.Quads[q], offset = affine.Quads[width + q] - mean * factor;
            for (int at = q; at < inputs.Length; at += width)
                outputs[at] = inputs[at] * factor + offset;
        }
    }

    /// <summary>Turns the gradient of a batch norm's output into that of its input.</summary>
    public static void BatchNormBackward(Matrix input, Parameter affine, Matrix statistics, Matrix gradient)
    {
        Span<Quad> inputs = input.Quads, gradients = gradient.Quads;
        int width = input.QuadsPerRow;
        float share = 1f / input.Rows;
        for (int q = 0; q < width; q++)
        {
            Quad mean = statistics.Quads[q], sum = default, along = default;
            for (int at = q; at < inputs.Length; at += width)
            {
                sum += gradients[at];
                along += gradients[at] * (inputs[at] - mean);
            }
            Quad scale = statistics.Quads[width + q];
            affine.Gradient.Quads[q] += along * scale;
            affine.Gradient.Quads[width + q] += sum;

            Quad factor = scale * affine.Value.Quads[q], slope = along * scale * scale * share;
            Quad offset = sum * share - mean * slope;
            for (int at = q; at < inputs.Length; at += width)
                gradients[at] = (gradients[at] - offset - inputs[at] * slope) * factor;
        }
    }
}
