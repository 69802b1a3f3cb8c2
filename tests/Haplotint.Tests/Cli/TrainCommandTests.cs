using Haplotint.Coloring.Neural.Pretrained;

namespace Haplotint.Tests.Cli;

public sealed class TrainCommandTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Weights_are_the_same_on_one_thread_and_two_and_solve_reads_them()
    {
        foreach (string threads in new[] { "1", "2" })
            Programs.Native("train", "-o", folder[threads], "--steps", "3", "--threads", threads).Succeeded();

        Assert.Equal(File.ReadAllText(folder["1"]), File.ReadAllText(folder["2"]));
        Solve("--weights", folder["1"]).Succeeded();
    }

    [Fact]
    public void Training_lowers_the_loss_on_samples_it_has_not_seen()
    {
        static double Loss(NetworkWeights weights)
        {
            var perceptron = new Perceptron();
            perceptron.Load(weights);
            var rng = new Rng(99);
            return Enumerable.Range(0, 4).Sum(_ => new Lesson(SimulatedSample.Draw(rng), perceptron, 4, 1).Forward());
        }

        var trained = Programs.Native("train", "-o", "-", "--steps", "60").Succeeded().Lines;

        Assert.InRange(Loss(NetworkWeights.Parse(trained, "-")), 0, 0.8 * Loss(NetworkWeights.Random(new Rng(1))));
    }

    [Fact]
    public void The_shipped_weights_are_inside_the_binary() =>
        Assert.Contains("MEC 0 of", Solve("--search", "pretrained", "--refine", "none").Succeeded().Errors);

    [Fact]
    public void Weights_that_are_missing_or_of_no_use_to_the_search_are_refused()
    {
        Assert.Contains("absent", Solve("--weights", folder["absent"]).Refused());
        Assert.Contains("--search pretrained", Solve("--weights", folder["absent"], "--search", "sweep").Refused(2));
        Assert.False(Directory.Exists(folder["out"]));
    }

    private Outcome Solve(params string[] options) => Programs.Native(
        ["solve", folder.Write("m.txt", "1 1 0\n2 2 0\n0 1 3\n0 2 4\n"), "-k", "2", "-o", folder["out"], .. options]);
}
