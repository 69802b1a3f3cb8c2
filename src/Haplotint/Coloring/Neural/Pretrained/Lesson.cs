using System.Numerics;
using Haplotint.Coloring.Neural.Kernels;
using Haplotint.Graph;

namespace Haplotint.Coloring.Neural.Pretrained;

/// <summary>One simulated sample's loss and gradient. The loss is NeurHap's, on edges drawn from the truth.</summary>
internal sealed class Lesson
{
    private const int PairsPerFragment = 16;

    private readonly SimulatedSample sample;
    private readonly int rounds;
    private readonly Vector<uint> seeds;
    private readonly VertexPairs[] terms;
    private readonly Perceptron perceptron;
    private readonly ColorNetwork network;

    // The probabilities before the first round, and after each.
    private readonly Vector<float>[][] chances;

    public Lesson(SimulatedSample sample, Perceptron perceptron, int rounds, ulong seed)
    {
        (this.sample, this.perceptron, this.rounds, seeds) = (sample, perceptron, rounds, ColorNetwork.Seeds(seed, 0));
        var pairs = new PairSorter(sample.Truth, [], []);
        int count = sample.Truth.Length;
        new OverlapSweep(sample.Fragments).Run(ref pairs, PairsPerFragment * count);
        // Both kinds of pair weigh the same, so that the best probabilities are the true ones.
        float weight = 1f / Math.Max(1, pairs.Same.Count) / (rounds - FirstJudged) / Vector<float>.Count;
        terms = [new([.. pairs.Same], true, weight), new([.. pairs.Different], false, weight)];
        network = new ColorNetwork(perceptron, sample.ColorCount, sample.Fragments.AlleleCount, 1);
        chances = [.. Enumerable.Range(0, rounds + 1).Select(_ => new Vector<float>[count * sample.ColorCount])];
    }

    // The first rounds are free to explore.
    private int FirstJudged => rounds * 3 / 4;

    public double Forward()
    {
        double loss = 0;
        network.Begin(sample.Fragments);
        for (int round = 0; round < rounds; round++)
        {
            var after = chances[round + 1];
            chances[round].CopyTo(after, 0);
            network.Forward(sample.Fragments, after, new Round(round, rounds, seeds));
            if (round >= FirstJudged)
                loss += terms.Sum(term => Vector.Sum(ColorKernels.Loss(term, after, sample.ColorCount)));
        }
        return loss;
    }

    /// <summary>Adds the gradient of the last forward pass's loss to the weights.</summary>
    public void Backward(NetworkWeights weights)
    {
        var gradient = new Vector<float>[chances[0].Length];
        var tallyGradient = new SiteTallies(sample.ColorCount, sample.Fragments.AlleleCount, 1);
        tallyGradient.Reset(sample.Fragments.SiteCount);
        for (int round = rounds - 1; round >= 0; round--)
        {
            foreach (var term in round >= FirstJudged ? terms : [])
                ColorKernels.AddLossGradient(term, chances[round + 1], sample.ColorCount, gradient);
            network.Backward(sample.Fragments, chances[round], chances[round + 1], new Round(round, rounds, seeds),
                gradient, tallyGradient);
        }
        perceptron.MoveGradientTo(weights);
    }

    private readonly record struct PairSorter(int[] Truth, List<(int, int)> Same, List<(int, int)> Different)
        : IOverlapVisitor
    {
        public void Visit(int first, int second, Overlap overlap) =>
            (Truth[first] == Truth[second] ? Same : Different).Add((first, second));
    }
}
