using Haplotint.Graph;

namespace Haplotint.Coloring.Neural;

/// <summary>Sees an epoch. The loss is worked out on demand; it and the coloring last for the call.</summary>
internal delegate void EpochObserver(
    int epoch, Func<double> loss, int violatedConflicts, ReadOnlySpan<int> coloring, bool isBest);

/// <summary>NeurHap's search: trains a network on the graph at hand, and keeps its best coloring.</summary>
internal static class NeuralSearch
{
    // Training ends after this many epochs per vertex without a better coloring. It spares the many tiny blocks of a
    // genome, and at the default number of epochs never cuts a graph of 100 vertices short.
    private const int PatiencePerVertex = 20;
    private const int EpochsPerReport = 20;

    // So many epochs start from the same weights, and so can run side by side. Each still makes a step of its own.
    private const int EpochsAtOnce = 2;

    /// <summary>The coloring of the epoch with the fewest violated conflict edges, and then consistent ones.</summary>
    public static int[] Run(
        OverlapGraph graph, int colors, NetworkOptions options, ulong seed, RunContext context,
        EpochObserver? observer = null)
    {
        var best = new int[graph.VertexCount];
        if (colors == 1 || graph.Conflicts.EdgeCount == 0)
            return best;
        CheckSize(graph.VertexCount, colors, options);
        bool sideBySide = context.Threads > 1
            && EpochsAtOnce * MessageNetwork.Bytes(best.Length, colors, options) <= (long)Limits.NetworkGigabytes << 30;
        Pupil[] pupils = [.. Enumerable.Range(0, sideBySide ? EpochsAtOnce : 1)
            .Select(_ => new Pupil(new MessageNetwork(graph, colors, options, new Rng(seed)), best.Length))];
        Parameter[] weights = [.. pupils[0].Network.Parameters.Select(parameter => parameter.Copy())];
        var optimizer = new Adam(weights);
        long patience = (long)PatiencePerVertex * graph.VertexCount;
        var (fewest, bestEpoch, epoch) = ((Conflicts: int.MaxValue, Consistent: 0), 0, 0);
        Action<int> study = i => pupils[i].Study(epoch % EpochsAtOnce == 0 ? weights : [], Rng.Derive(seed, epoch + i));
        for (; epoch < options.Epochs && fewest.Conflicts > 0 && epoch - bestEpoch <= patience; epoch++)
        {
            if (epoch % EpochsPerReport == 0)
                context.Report("training", (double)epoch / options.Epochs);
            if (epoch % pupils.Length == 0)
                context.For(pupils.Length, study);
            var pupil = pupils[epoch % pupils.Length];
            bool isBest = pupil.Violated.CompareTo(fewest) < 0;
            observer?.Invoke(epoch, pupil.Loss, pupil.Violated.Conflicts, pupil.Coloring, isBest);
            if (isBest)
            {
                (fewest, bestEpoch) = (pupil.Violated, epoch);
                pupil.Coloring.CopyTo(best, 0);
            }

            pupil.MoveGradientTo(weights);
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

    /// <summary>Works out one epoch's coloring and gradient, on a copy of the weights.</summary>
    private sealed class Pupil(MessageNetwork network, int vertices)
    {
        private readonly Rng rng = new(0);

        public MessageNetwork Network => network;

        public Func<double> Loss { get; } = network.Loss;

        public int[] Coloring { get; } = new int[vertices];

        public (int Conflicts, int Consistent) Violated { get; private set; }

        public void Study(Parameter[] newWeights, ulong seed)
        {
            for (int p = 0; p < newWeights.Length; p++)
                newWeights[p].Value.Floats.CopyTo(network.Parameters[p].Value.Floats);
            rng.Restart(seed);
            network.DrawStates(rng);
            network.Forward();
            network.ReadColors(Coloring);
            Violated = (network.Conflicts.CountViolated(Coloring), network.Consistent.CountViolated(Coloring));
            network.Backward();
        }

        public void MoveGradientTo(Parameter[] weights)
        {
            for (int p = 0; p < weights.Length; p++)
            {
                network.Parameters[p].Gradient.Floats.CopyTo(weights[p].Gradient.Floats);
                network.Parameters[p].Gradient.Floats.Clear();
            }
        }
    }
}
