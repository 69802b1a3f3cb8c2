using Haplotint.Graph;

namespace Haplotint.Coloring.Neural;

/// <summary>
/// Sees each epoch of training. The loss is worked out on demand; it and the coloring last for the call.
/// </summary>
internal delegate void EpochObserver(int epoch, Func<double> loss, int violatedConflicts, ReadOnlySpan<int> coloring);

/// <summary>NeurHap's search: trains a network on the graph at hand, and keeps its best coloring.</summary>
internal static class NeuralSearch
{
    // Training ends after this many epochs per vertex without a better coloring. It spares the many tiny blocks of a
    // genome, and at the default number of epochs never cuts a graph of 100 vertices short.
    private const int PatiencePerVertex = 20;

    private const int EpochsPerReport = 20;

    /// <summary>The coloring of the epoch with the fewest violated conflict edges.</summary>
    public static int[] Run(
        OverlapGraph graph, int colors, NetworkOptions options, ulong seed, RunContext context,
        EpochObserver? observer = null)
    {
        var best = new int[graph.VertexCount];
        if (colors == 1 || graph.Conflicts.EdgeCount == 0)
            return best;
        CheckSize(graph.VertexCount, colors, options);

        var rng = new Rng(seed);
        var network = new MessageNetwork(graph, colors, options, rng);
        var optimizer = new Adam(network.Parameters);
        var coloring = new int[graph.VertexCount];
        Func<double> loss = network.Loss;
        long patience = (long)PatiencePerVertex * graph.VertexCount;
        int fewest = int.MaxValue, bestEpoch = 0;
        for (int epoch = 0; epoch < options.Epochs && fewest > 0 && epoch - bestEpoch <= patience; epoch++)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            if (epoch % EpochsPerReport == 0)
                context.Report("training", (double)epoch / options.Epochs);

            network.DrawStates(rng);
            network.Forward();
            network.ReadColors(coloring);
            int violated = network.Conflicts.CountViolated(coloring);
            observer?.Invoke(epoch, loss, violated, coloring);
            if (violated < fewest)
            {
                (fewest, bestEpoch) = (violated, epoch);
                coloring.CopyTo(best, 0);
            }
            network.Backward();
            optimizer.Step(options.LearningRate);
        }
        return best;
    }

    /// <summary>Refuses a network that would not fit, before any of it is allocated.</summary>
    public static void CheckSize(int vertices, int colors, NetworkOptions options) => CheckSize(
        MessageNetwork.Bytes(vertices, colors, options), $"a block of {vertices} fragments",
        "Lower --dim or --rounds, or use --search pretrained.");

    public static void CheckSize(double bytes, string what, string remedy)
    {
        double gigabytes = bytes / (1 << 30);
        if (gigabytes > Limits.NetworkGigabytes)
        {
            throw new HaplotintException($"the network needs {gigabytes:F1} GB for {what}, "
                + $"past the limit of {Limits.NetworkGigabytes} GB. {remedy}");
        }
    }
}
