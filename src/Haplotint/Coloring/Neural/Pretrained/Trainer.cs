using System.Numerics.Tensors;

namespace Haplotint.Coloring.Neural.Pretrained;

/// <summary>Trains the network on samples that it simulates, each seen once.</summary>
internal static class Trainer
{
    public const int DefaultSteps = 1500;

    private const int SamplesPerStep = 4;
    private const double FirstLearningRate = 0.03;

    // A sample on the edge between two colorings has a huge gradient that says little. None counts for more than this.
    private const float LongestGradient = 1;

    // The rounds vary, so that the weights serve any --rounds.
    private const int FewestRounds = 3, MostRounds = 12;

    /// <returns>The weights, and the mean loss of the last tenth of the steps.</returns>
    public static (NetworkWeights Weights, double Loss) Train(int steps, ulong seed, RunContext context)
    {
        var weights = NetworkWeights.Random(new Rng(seed));
        var optimizer = new Adam([weights.Table]);
        var pupils = Enumerable.Range(0, SamplesPerStep).Select(_ => new Pupil()).ToArray();
        using var crew = new Crew(context.Threads);
        context = context with { Crew = crew };
        double lateLoss = 0;
        int lateSteps = (steps + 9) / 10;
        for (int step = 0; step < steps; step++)
        {
            context.Report("training", (double)step / steps);
            context.For(pupils.Length, i => pupils[i].Draw(Rng.Derive(Rng.Derive(seed, step), i)));
            Pupil[] slowestFirst = [.. pupils.OrderByDescending(pupil => pupil.Work)];
            context.For(pupils.Length, i => slowestFirst[i].Study(weights));
            foreach (var pupil in pupils)
                pupil.MoveGradientTo(weights);
            optimizer.Step(FirstLearningRate * (steps - step) / steps);
            if (step >= steps - lateSteps)
                lateLoss += pupils.Average(pupil => pupil.Loss) / lateSteps;
        }
        return (weights, lateLoss);
    }

    /// <summary>Holds one sample's gradient apart, so that the sum has one order at any thread count.</summary>
    private sealed class Pupil
    {
        private readonly Perceptron perceptron = new();
        private readonly NetworkWeights own = new();
        private Lesson lesson = null!;

        public double Loss { get; private set; }

        /// <summary>In proportion to the time that the sample will take.</summary>
        public long Work { get; private set; }

        public void Draw(ulong seed)
        {
            // The perceptron takes about as long for a fragment as the messages take for this many calls.
            const int CallsPerFragment = 20;
            var rng = new Rng(seed);
            int rounds = FewestRounds + rng.Next(MostRounds - FewestRounds + 1);
            var sample = SimulatedSample.Draw(rng);
            lesson = new Lesson(sample, perceptron, rounds, rng.NextBits());
            Work = (long)rounds * sample.ColorCount
                * (sample.Fragments.CallCount + CallsPerFragment * sample.Truth.Length);
        }

        public void Study(NetworkWeights weights)
        {
            perceptron.Load(weights);
            Loss = lesson.Forward();
            lesson.Backward(own);
        }

        public void MoveGradientTo(NetworkWeights weights)
        {
            Span<float> gradient = own.Table.Gradient.Floats, sum = weights.Table.Gradient.Floats;
            float length = TensorPrimitives.Norm(gradient);
            if (float.IsFinite(length))
                TensorPrimitives.MultiplyAdd(gradient, LongestGradient / Math.Max(length, LongestGradient), sum, sum);
            gradient.Clear();
        }
    }
}
