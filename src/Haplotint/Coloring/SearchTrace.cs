using Haplotint.Fragments;

namespace Haplotint.Coloring;

/// <summary>How a coloring came about.</summary>
/// <param name="CostBeforeRefine">The weighted MEC that the search left, over all blocks.</param>
/// <param name="Training">The training on the block with the most calls, if the search was the neural one.</param>
internal sealed record SearchTrace(long CostBeforeRefine, TrainingTrace? Training);

/// <summary>One epoch of training.</summary>
internal readonly record struct EpochPoint(int Epoch, double Loss, int ViolatedConflicts, long Cost);

/// <summary>An even sample of one run's epochs, and the colorings of a few.</summary>
internal sealed class TrainingTrace(FragmentSet block, int colorCount)
{
    private const int MostPoints = 128;

    // The early epochs change the most, so each coloring kept is this many times later than the one before.
    private const int SnapshotRatio = 4;

    private int stride = 1;
    private int nextSnapshot = 1;

    /// <summary>Epochs count from 1.</summary>
    public List<EpochPoint> Points { get; } = [];

    public List<(int Epoch, int[] Colors)> Snapshots { get; } = [];

    /// <summary>The epoch whose coloring the search gives.</summary>
    public (EpochPoint Point, int[] Colors)? Kept { get; private set; }

    public void Observe(int epoch, Func<double> loss, int violatedConflicts, ReadOnlySpan<int> coloring, bool isBest)
    {
        bool isDue = epoch % stride == 0;
        if (epoch + 1 == nextSnapshot)
        {
            Snapshots.Add((nextSnapshot, coloring.ToArray()));
            nextSnapshot *= SnapshotRatio;
        }
        if (!isBest && !isDue)
            return;
        int[] colors = coloring.ToArray();
        var point = new EpochPoint(epoch + 1, loss(), violatedConflicts,
            new ColorCounts(block, colorCount, colors).Cost);
        if (isBest)
            Kept = (point, colors);
        if (isDue)
            Points.Add(point);
        if (Points.Count > MostPoints)
        {
            stride *= 2;
            Points.RemoveAll(old => (old.Epoch - 1) % stride != 0);
        }
    }
}
