using System.CommandLine;
using Haplotint.Coloring.Neural.Pretrained;
using Haplotint.Formats;

namespace Haplotint.Cli;

internal sealed class TrainCommand : HaplotintCommand
{
    private const int DefaultSeed = 1;

    private readonly Option<string> output = new("--output", "-o")
    {
        Description = "The weights file to write; - for standard output.",
        HelpName = "WEIGHTS",
        Required = true,
    };
    private readonly Option<int> steps = Numbers.Whole(
        "--steps", $"Steps of training (default: {Trainer.DefaultSteps}).", 1, 10_000_000);
    private readonly Option<int> seed = Numbers.Whole(
        "--seed", $"Seed of all random choices (default: {DefaultSeed}).", 0, int.MaxValue);

    public TrainCommand()
        : base("train", "Train the network of --search pretrained on simulated reads.", "haplotint train -o my.weights")
    {
        Add(output);
        Add(steps);
        Add(seed);
    }

    protected override void Run(ParseResult parsed, RunContext context, Terminal terminal)
    {
        string path = parsed.GetRequiredValue(output);
        int stepCount = parsed.Given(steps) ?? Trainer.DefaultSteps, start = parsed.Given(seed) ?? DefaultSeed;
        using var outputs = new OutputSet();
        var file = outputs.Add(path);

        var (weights, loss) = Trainer.Train(stepCount, (ulong)start, context);
        weights.Write(file.Text, $"haplotint train --steps {stepCount} --seed {start}");
        outputs.Commit();

        terminal.Say($"Trained for {stepCount:N0} steps, to a loss of {loss:F3}.");
        terminal.Wrote(path);
    }
}
