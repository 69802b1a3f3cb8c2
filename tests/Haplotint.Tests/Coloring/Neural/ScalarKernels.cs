using Haplotint.Coloring.Neural.Kernels;
using Haplotint.Graph;

namespace Haplotint.Tests.Coloring.Neural;

/// <summary>The kernels as plain loops: the tests' reference, and the benchmarks' baseline.</summary>
internal static class ScalarKernels
{
    public static Matrix RandomMatrix(int rows, int columns, Rng rng)
    {
        var matrix = new Matrix(rows, columns);
        for (int row = 0; row < rows; row++)
        {
            foreach (ref float value in matrix[row])
                value = (float)(2 * rng.NextDouble() - 1);
        }
        return matrix;
    }

    public static Adjacency RandomEdges(int vertices, double density, Rng rng) => new(vertices,
        [.. from v in Enumerable.Range(0, vertices)
            from u in Enumerable.Range(0, v)
            where rng.NextDouble() < density
            select (u, v)]);

    public static void Multiply(Matrix left, Matrix right, Matrix bias, Matrix result)
    {
        for (int row = 0; row < result.Rows; row++)
        {
            Span<float> sums = result[row], factors = left[row];
            bias[0].CopyTo(sums);
            for (int inner = 0; inner < factors.Length; inner++)
            {
                var terms = right[inner];
                for (int column = 0; column < sums.Length; column++)
                    sums[column] += factors[inner] * terms[column];
            }
        }
    }

    public static void MeanMessages(Adjacency edges, Matrix own, Matrix other, Matrix means)
    {
        means.Floats.Clear();
        for (int v = 0; v < own.Rows; v++)
        {
            Span<float> a = own[v], mean = means[v];
            float share = 1f / edges[v].Length;
            foreach (int u in edges[v])
            {
                var b = other[u];
                for (int i = 0; i < a.Length; i++)
                    mean[i] += share * float.MaxNative(a[i] + b[i], 0);
            }
        }
    }

    public static void MessageGradients(
        Adjacency edges, Matrix own, Matrix other, Matrix meanGradient, Matrix ownGradient, Matrix otherGradient)
    {
        ownGradient.Floats.Clear();
        otherGradient.Floats.Clear();
        for (int v = 0; v < own.Rows; v++)
        {
            Span<float> a = own[v], gradient = meanGradient[v], toOwn = ownGradient[v];
            float share = 1f / edges[v].Length;
            foreach (int u in edges[v])
            {
                Span<float> b = other[u], toOther = otherGradient[u];
                for (int i = 0; i < a.Length; i++)
                {
                    float slope = share * gradient[i] * (a[i] + b[i] > 0 ? 1 : 0);
                    toOwn[i] += slope;
                    toOther[i] += slope;
                }
            }
        }
    }

    public static void LayerNorm(Matrix rows)
    {
        for (int v = 0; v < rows.Rows; v++)
            Standardize(rows[v]);
    }

    public static void Standardize(Span<float> values)
    {
        float mean = 0, variance = 0;
        foreach (float value in values)
            mean += value;
        mean /= values.Length;
        foreach (float value in values)
            variance += (value - mean) * (value - mean);
        float scale = 1 / MathF.Sqrt(variance / values.Length + NormKernels.Epsilon);
        foreach (ref float value in values)
            value = (value - mean) * scale;
    }

    public static void Softmax(Span<float> logits)
    {
        float highest = float.MinValue, sum = 0;
        foreach (float logit in logits)
            highest = MathF.Max(highest, logit);
        foreach (ref float value in logits)
            sum += value = MathF.Exp(value - highest);
        foreach (ref float value in logits)
            value /= sum;
    }
}
