using System.Numerics.Tensors;
using Haplotint.Coloring.Neural.Kernels;
using Haplotint.Graph;

namespace Haplotint.Coloring.Neural;

/// <summary>NeurHap's network on one graph, with every buffer that its forward and backward passes need.</summary>
internal sealed class MessageNetwork
{
    private readonly Adjacency edges;
    private readonly Linear own, other, second, readout;
    private readonly Linear[] layers;
    private readonly Parameter gainAndShift;
    private readonly Round[] rounds;
    private readonly RoundLoss loss;
    private readonly Matrix ones, firstStates, logits;
    private readonly Matrix logitGradient, stateGradient, meanGradient, partGradient;

    public MessageNetwork(OverlapGraph graph, int colors, NetworkOptions options, Rng rng)
    {
        var (vertices, width) = (graph.VertexCount, options.Dimension);
        edges = graph.Conflicts;
        Conflicts = VertexPairs.Mean(graph.Conflicts, shareColor: false, 1);
        Consistent = VertexPairs.Mean(graph.Consistent, shareColor: true, options.Lambda);
        loss = new RoundLoss([Conflicts, Consistent], vertices, colors, options.Rounds);

        // The first layer acts on two states side by side, so it splits into a part for each, applied per vertex.
        (own, other) = (new Linear(width, width, 2 * width, rng), new Linear(width, width, 2 * width, rng));
        (second, readout) = (new Linear(width, width, width, rng), new Linear(width, colors, width, rng));
        gainAndShift = new Parameter(2, width);
        gainAndShift.Value[0].Fill(1);
        layers = [own, other, second, readout];
        Parameters = [gainAndShift, .. layers.SelectMany(layer => new[] { layer.Weights, layer.Bias })];

        ones = new Matrix(1, width);
        ones[0].Fill(1);
        rounds = [.. Enumerable.Range(0, options.Rounds).Select(_ => new Round(vertices, width))];
        (logits, logitGradient) = (new Matrix(vertices, colors), new Matrix(vertices, colors));
        (firstStates, stateGradient) = (new Matrix(vertices, width), new Matrix(vertices, width));
        (meanGradient, partGradient) = (new Matrix(vertices, width), new Matrix(vertices, width));
    }

    public Parameter[] Parameters { get; }

    public VertexPairs Conflicts { get; }

    public VertexPairs Consistent { get; }

    /// <summary>About how much memory a network of this shape takes.</summary>
    public static double Bytes(int vertices, int colors, NetworkOptions options)
    {
        const int MatricesPerRound = 5;
        double state = Math.Ceiling((double)options.Dimension / Quad.Floats) * Quad.Floats;
        return sizeof(float) * (double)vertices * (options.Rounds + 1) * (MatricesPerRound * state + 2 * colors);
    }

    /// <summary>Gives each vertex a state of unit length in a random direction.</summary>
    public void DrawStates(Rng rng)
    {
        for (int v = 0; v < firstStates.Rows; v++)
        {
            var state = firstStates[v];
            foreach (ref float value in state)
            {
                // A sum of four uniform numbers is nearly normal, and needs no logarithm. The half keeps it off 0.
                ulong bits = rng.NextBits();
                value = (short)bits + (short)(bits >> 16) + (short)(bits >> 32) + (short)(bits >> 48) + 0.5f;
            }
            TensorPrimitives.Multiply(state, 1 / TensorPrimitives.Norm(state), state);
        }
    }

    public void Forward()
    {
        var states = firstStates;
        for (int r = 0; r < rounds.Length; r++)
        {
            var round = rounds[r];
            own.Forward(states, round.Own);
            other.Forward(states, round.Other);
            EdgeKernels.MeanMessages(edges, round.Own, round.Other, round.Means);
            // The second layer is linear, so it commutes with the mean: apply it once per vertex, not per edge.
            second.Forward(round.Means, round.Normed);
            // The layer norm has no gain or shift of its own, since the batch norm would undo them.
            NormKernels.LayerNorm(round.Normed, ones, round.Scales);
            NormKernels.BatchNorm(round.Normed, gainAndShift.Value, round.Statistics, states = round.States);
            readout.Forward(states, logits);
            loss.SetLogits(r, logits);
        }
        loss.Forward();
    }

    /// <summary>The loss of the last forward pass.</summary>
    public double Loss() => loss.Value();

    /// <summary>Each vertex's most probable color after the last round.</summary>
    public void ReadColors(Span<int> coloring)
    {
        for (int v = 0; v < coloring.Length; v++)
        {
            var row = logits[v];
            int best = 0;
            for (int c = 1; c < row.Length; c++)
                best = row[c] > row[best] ? c : best;
            coloring[v] = best;
        }
    }

    /// <summary>Adds the gradient of the last forward pass's loss to the parameters.</summary>
    public void Backward()
    {
        foreach (var layer in layers)
            layer.PrepareBackward();
        loss.Backward();
        stateGradient.Floats.Clear();
        for (int r = rounds.Length - 1; r >= 0; r--)
        {
            loss.GetLogitGradient(r, logitGradient);
            readout.AddWeightGradient(rounds[r].States, logitGradient);
            readout.AddInputGradient(logitGradient, stateGradient);
            Backward(rounds[r], r > 0 ? rounds[r - 1].States : firstStates);
        }
    }

    /// <summary>Turns the gradient of a round's states into that of the states before it.</summary>
    private void Backward(Round round, Matrix before)
    {
        NormKernels.BatchNormBackward(round.Normed, gainAndShift, round.Statistics, stateGradient);
        NormKernels.LayerNormBackward(round.Normed, ones, round.Scales, stateGradient);
        second.AddWeightGradient(round.Means, stateGradient);
        meanGradient.Floats.Clear();
        second.AddInputGradient(stateGradient, meanGradient);

        stateGradient.Floats.Clear();
        EdgeKernels.OwnGradient(edges, round.Own, round.Other, meanGradient, partGradient);
        Backward(own, before);
        EdgeKernels.OtherGradient(edges, round.Own, round.Other, meanGradient, partGradient);
        Backward(other, before);
    }

    private void Backward(Linear part, Matrix before)
    {
        part.AddWeightGradient(before, partGradient);
        if (before != firstStates)
            part.AddInputGradient(partGradient, stateGradient);
    }

    /// <summary>What one round's forward pass leaves for the backward pass.</summary>
    private sealed class Round(int vertices, int width)
    {
        public readonly Matrix Own = new(vertices, width), Other = new(vertices, width);
        public readonly Matrix Means = new(vertices, width);
        public readonly Matrix Normed = new(vertices, width), States = new(vertices, width);
        public readonly Matrix Statistics = new(2, width);
        public readonly float[] Scales = new float[vertices];
    }
}
