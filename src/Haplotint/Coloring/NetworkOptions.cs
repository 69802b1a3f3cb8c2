using Haplotint.Coloring.Neural.Pretrained;

namespace Haplotint.Coloring;

/// <summary>The settings of the message-passing network.</summary>
internal sealed record NetworkOptions
{
    public int Epochs { get; init; } = 2000;

    /// <summary>Rounds of message passing (the paper's t).</summary>
    public int Rounds { get; init; } = 10;

    /// <summary>Numbers in a vertex's state (the paper's d).</summary>
    public int Dimension { get; init; } = 32;

    /// <summary>Above the paper's 0.001. docs/benchmarks.md compares the two.</summary>
    public double LearningRate { get; init; } = 0.003;

    /// <summary>The weight of consistent edges in the loss.</summary>
    public double Lambda { get; init; } = 0.01;

    /// <summary>The pretrained network's weights. Null takes the shipped ones.</summary>
    public NetworkWeights? Weights { get; init; }
}
