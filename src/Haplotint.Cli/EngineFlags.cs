using System.CommandLine;
using System.Text;
using Haplotint.Coloring;
using Haplotint.Coloring.Neural.Pretrained;
using Haplotint.Formats;

namespace Haplotint.Cli;

/// <summary>The coloring engine's options, the same for every command that uses it.</summary>
internal sealed class EngineFlags
{
    private static readonly EngineOptions Defaults = new();

    private readonly Option<SearchKind> search =
        Choice.Of<SearchKind>("--search", "How a first coloring is found (default: auto).");
    private readonly Option<RefineKind> refine =
        Choice.Of<RefineKind>("--refine", "Which moves improve it (default: full).");
    private readonly Option<int> minOverlap = Numbers.Whole(
        "--min-overlap", "Shared sites for a consistent edge (default: by the error rate).", 1, 1_000_000);
    private readonly Option<int> minConflicts = Numbers.Whole(
        "--min-conflicts", "Differences for a conflict edge (default: by the error rate).", 1, 1_000_000);
    private readonly Option<int> epochs = Numbers.Whole(
        "--epochs", $"Epochs of training (default: {Defaults.Network.Epochs}).", 1, 1_000_000);
    private readonly Option<int> rounds = Numbers.Whole(
        "--rounds", $"Rounds of message passing (default: {Defaults.Network.Rounds}).", 1, 1000);
    private readonly Option<int> dimension = Numbers.Whole(
        "--dim", $"Numbers in a vertex's state (default: {Defaults.Network.Dimension}).", 1, 512);
    private readonly Option<double> learningRate = Numbers.Real(
        "--learning-rate", $"Adam's step size (default: {Defaults.Network.LearningRate}).", 1e-9, 1);
    private readonly Option<double> lambda = Numbers.Real(
        "--lambda", $"Weight of consistent edges in the loss (default: {Defaults.Network.Lambda}).", 0, 1000);
    private readonly Option<string> weights = new("--weights")
    {
        Description = "Weights from 'haplotint train', for --search pretrained (default: the shipped ones).",
        HelpName = "FILE",
    };
    private readonly Option<int> runs =
        Numbers.Whole("--runs", "Keep the best of this many runs (default: 1).", 1, 1000);
    private readonly Option<int> seed =
        Numbers.Whole("--seed", "Seed of all random choices (default: 1).", 0, int.MaxValue);

    public EngineFlags(HaplotintCommand command)
    {
        command.EngineOptions =
        [
            search, refine, minOverlap, minConflicts, epochs, rounds, dimension, learningRate, lambda, weights, runs,
            seed,
        ];
        foreach (var option in command.EngineOptions)
            command.Add(option);
    }

    public EngineOptions Read(ParseResult parsed) => new()
    {
        Search = ReadSearch(parsed),
        Refine = parsed.GetValue(refine),
        MinOverlap = parsed.Given(minOverlap),
        MinConflicts = parsed.Given(minConflicts),
        Runs = parsed.Given(runs) ?? Defaults.Runs,
        Seed = (ulong?)parsed.Given(seed) ?? Defaults.Seed,
        Network = new NetworkOptions
        {
            Epochs = parsed.Given(epochs) ?? Defaults.Network.Epochs,
            Rounds = parsed.Given(rounds) ?? Defaults.Network.Rounds,
            Dimension = parsed.Given(dimension) ?? Defaults.Network.Dimension,
            LearningRate = parsed.Given(learningRate) ?? Defaults.Network.LearningRate,
            Lambda = parsed.Given(lambda) ?? Defaults.Network.Lambda,
            Weights = parsed.GetValue(weights) is string path ? NetworkWeights.Parse(Lines(path), path) : null,
        },
    };

    private SearchKind ReadSearch(ParseResult parsed) => (parsed.Given(search), parsed.GetValue(weights)) switch
    {
        (var kind, null) => kind ?? Defaults.Search,
        (null or SearchKind.Pretrained, _) => SearchKind.Pretrained,
        _ => throw new UsageException("--weights is for --search pretrained. Leave out one of the two options."),
    };

    private static IEnumerable<string> Lines(string path)
    {
        using var reader = new LineReader(path);
        while (reader.TryRead(out var line))
            yield return Encoding.UTF8.GetString(line);
    }
}
