using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using Haplotint.Coloring.Neural.Kernels;
using Haplotint.Graph;
using Haplotint.Tests.Coloring.Neural;

namespace Haplotint.Benchmarks;

/// <summary>The network's kernels beside plain loops, on a graph of the size of a Sim-Potato sample.</summary>
[GroupBenchmarksBy(BenchmarkLogicalGroupRule.ByCategory)]
public class KernelBenchmarks
{
    private const int Vertices = 200, Dimension = 32;
    private const double Density = 0.145;

    private static readonly Rng Source = new(1);

    private readonly Adjacency edges = ScalarKernels.RandomEdges(Vertices, Density, Source);
    private readonly Matrix weights = ScalarKernels.RandomMatrix(Dimension, Dimension, Source);
    private readonly Matrix ones = new(1, Dimension);
    private readonly Matrix own = States(), other = States(), gradient = States(), result = States(), spare = States();
    private readonly float[] scales = new float[Vertices];

    public KernelBenchmarks() => ones[0].Fill(1);

    [Benchmark(Baseline = true), BenchmarkCategory("product")]
    public void ScalarProduct() => ScalarKernels.Multiply(own, weights, ones, result);

    [Benchmark, BenchmarkCategory("product")]
    public void VectorProduct() => MatrixKernels.Multiply(own, weights, ones, result);

    [Benchmark(Baseline = true), BenchmarkCategory("messages")]
    public void ScalarMessages() => ScalarKernels.MeanMessages(edges, own, other, result);

    [Benchmark, BenchmarkCategory("messages")]
    public void VectorMessages() => EdgeKernels.MeanMessages(edges, own, other, result);

    [Benchmark(Baseline = true), BenchmarkCategory("gradients")]
    public void ScalarGradients() => ScalarKernels.MessageGradients(edges, own, other, gradient, result, spare);

    [Benchmark, BenchmarkCategory("gradients")]
    public void VectorGradients()
    {
        // The kernel divides its input in place, which over many calls would shrink it to nothing.
        gradient.Floats.CopyTo(spare.Floats);
        EdgeKernels.OwnGradient(edges, own, other, spare, result);
        EdgeKernels.OtherGradient(edges, own, other, spare, result);
    }

    [Benchmark(Baseline = true), BenchmarkCategory("norm")]
    public void ScalarLayerNorm() => ScalarKernels.LayerNorm(result);

    [Benchmark, BenchmarkCategory("norm")]
    public void VectorLayerNorm() => NormKernels.LayerNorm(result, ones, scales);

    private static Matrix States() => ScalarKernels.RandomMatrix(Vertices, Dimension, Source);
}
