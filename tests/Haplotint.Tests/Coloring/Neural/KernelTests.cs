using System.Numerics;
using Haplotint.Coloring.Neural;
using Haplotint.Coloring.Neural.Kernels;
using static Haplotint.Tests.Coloring.Neural.ScalarKernels;

namespace Haplotint.Tests.Coloring.Neural;

public class KernelTests
{
    // Past two quads of the widest vectors in use, so that every kind of tail occurs.
    private static readonly IEnumerable<int> Lengths = Enumerable.Range(1, 70);

    private readonly Rng rng = new(1);

    [Fact]
    public void Products_match_plain_loops_at_every_length()
    {
        foreach (int length in Lengths)
        {
            foreach (var (rows, inner, columns) in new[] { (length, 5, 9), (7, length, 17), (6, 3, length) })
            {
                Matrix left = RandomMatrix(rows, inner, rng), right = RandomMatrix(inner, columns, rng);
                Matrix bias = RandomMatrix(1, columns, rng), expected = new(rows, columns), actual = new(rows, columns);
                Multiply(left, right, bias, expected);
                MatrixKernels.Multiply(left, right, bias, actual);
                AssertClose(expected, actual);

                var transposed = new Matrix(inner, rows);
                MatrixKernels.Transpose(left, transposed);
                Multiply(new Matrix(rows, inner), right, bias, actual);
                MatrixKernels.AddTransposedProduct(transposed, right, actual);
                AssertClose(expected, actual);

                Multiply(new Matrix(rows, inner), right, bias, actual);
                MatrixKernels.AddProduct(left, right, actual);
                AssertClose(expected, actual);
            }
        }
    }

    [Fact]
    public void Edge_kernels_match_plain_loops_at_every_length()
    {
        const int Vertices = 13;
        foreach (int length in Lengths)
        {
            var edges = RandomEdges(Vertices, 0.2, rng);
            Matrix Random() => RandomMatrix(Vertices, length, rng);
            Matrix own = Random(), other = Random(), gradient = Random();
            Matrix expected = Random(), actual = Random(), expectedOwn = Random();
            MeanMessages(edges, own, other, expected);
            EdgeKernels.MeanMessages(edges, own, other, actual);
            AssertClose(expected, actual);

            MessageGradients(edges, own, other, gradient, expectedOwn, expected);
            EdgeKernels.OwnGradient(edges, own, other, gradient, actual);
            AssertClose(expectedOwn, actual);
            EdgeKernels.OtherGradient(edges, own, other, gradient, actual);
            AssertClose(expected, actual);
        }
    }

    [Fact]
    public void Layer_norm_matches_a_plain_loop_at_every_length()
    {
        foreach (int length in Lengths)
        {
            Matrix expected = RandomMatrix(5, length, new Rng(2)), actual = RandomMatrix(5, length, new Rng(2));
            var ones = new Matrix(1, length);
            ones[0].Fill(1);
            LayerNorm(expected);
            NormKernels.LayerNorm(actual, ones, new float[5]);
            AssertClose(expected, actual);
        }
    }

    [Fact]
    public void Batch_norm_matches_a_plain_loop_at_every_length()
    {
        foreach (int length in Lengths)
        {
            Matrix input = RandomMatrix(6, length, rng), affine = RandomMatrix(2, length, rng);
            Matrix expected = new(6, length), actual = new(6, length);
            for (int column = 0; column < length; column++)
            {
                float[] values = [.. Enumerable.Range(0, 6).Select(row => input[row][column])];
                Standardize(values);
                for (int row = 0; row < 6; row++)
                    expected[row][column] = values[row] * affine[0][column] + affine[1][column];
            }
            NormKernels.BatchNorm(input, affine, new Matrix(2, length), actual);
            AssertClose(expected, actual);
        }
    }

    [Fact]
    public void Softmax_and_loss_match_plain_loops_at_every_number_of_colors()
    {
        int lanes = Vector<float>.Count;
        for (int colors = 1; colors <= Limits.Colors; colors++)
        {
            var buffer = new VectorBuffer(2 * colors);
            foreach (ref float logit in buffer.Floats)
                logit = (float)(12 * rng.NextDouble() + 100);
            float[] Read(int v, int lane) =>
                [.. Enumerable.Range(v * colors, colors).Select(at => buffer.Floats[at * lanes + lane])];
            int lane = colors % lanes;
            float[] first = Read(0, lane), second = Read(1, lane);
            Softmax(first);
            Softmax(second);

            ColorKernels.Softmax(buffer.Vectors, colors);

            Assert.Equal(first, Read(0, lane), (x, y) => Math.Abs(x - y) <= 2e-5 * x);
            double same = first.Zip(second, (x, y) => (double)x * y).Sum();
            float Loss(bool share) =>
                ColorKernels.Loss(new VertexPairs([(0, 1)], share, 2), buffer.Vectors, colors)[lane];
            Assert.Equal(-2 * Math.Log(same + 1e-6), Loss(true), 1e-3);
            Assert.Equal(-2 * Math.Log(1 - same + 1e-6), Loss(false), 1e-2);
        }
    }

    [Fact]
    public void Adam_takes_the_steps_of_its_definition()
    {
        var parameter = new Parameter(1, 1);
        var adam = new Adam([parameter]);
        double expected = 0, mean = 0, square = 0;
        for (int step = 1; step <= 20; step++)
        {
            double gradient = rng.NextDouble() - 0.3;
            parameter.Gradient[0][0] += (float)gradient;
            adam.Step(0.01);
            (mean, square) = (0.9 * mean + 0.1 * gradient, 0.999 * square + 0.001 * gradient * gradient);
            expected -= 0.01 * mean / (1 - Math.Pow(0.9, step)) / Math.Sqrt(square / (1 - Math.Pow(0.999, step)));
            Assert.Equal(expected, parameter.Value[0][0], 1e-5);
        }
    }

    // The padding is compared too: it must stay zero.
    private static void AssertClose(Matrix expected, Matrix actual) =>
        Assert.Equal(expected.Floats.ToArray(), actual.Floats.ToArray(), (x, y) => Math.Abs(x - y) < 1e-4);
}
