using System.Numerics;
using System.Runtime.InteropServices;

namespace Haplotint.Strains;

/// <summary>Rows that fit the strains alike.</summary>
/// <param name="Example">The first of them.</param>
/// <param name="Copies">How many fragments they stand for.</param>
/// <param name="First">The first site that any covers.</param>
/// <param name="End">One past the last.</param>
internal readonly record struct RowClass(int Example, int Copies, int First, int End);

/// <summary>
/// Groups the rows that fit the strains alike, so that the many steps of a fit which close strains need cost little.
/// </summary>
internal sealed class RowClasses
{
    private const int PerJob = 2048;

    private static readonly float[] LikelihoodOfLevel =
        [.. Enumerable.Range(0, Rounded[^1] + 1).Select(level => (float)Math.Exp(-Grades.Step * level))];

    private readonly Group all = new();
    private readonly int width;
    private readonly int[] classOfRow;
    private readonly Vector<float>[] likelihoods;

    public RowClasses(CallMatrix matrix, Mixture mixture, RunContext context)
    {
        (width, classOfRow) = (mixture.Width, new int[matrix.Rows.Length]);
        var parts = context.MapRuns(classOfRow.Length, PerJob, (from, end) => Classify(matrix, mixture, from, end));
        foreach (var (job, part) in parts.Index())
        {
            int[] merged = Array.ConvertAll(part, entry => all.Add(entry.Key, entry.Class));
            int from = job * PerJob;
            foreach (ref int index in classOfRow.AsSpan(from, Math.Min(PerJob, classOfRow.Length - from)))
                index = merged[index];
        }

        likelihoods = new Vector<float>[Count * width];
        context.ForRuns(Count, PerJob, (from, end) =>
        {
            var levels = new byte[mixture.Count];
            for (int c = from; c < end; c++)
            {
                Levels(mixture, matrix.Rows[this[c].Example], levels);
                for (int strain = 0; strain < levels.Length; strain++)
                    Mixture.LanesOf(Likelihoods(c))[strain] = LikelihoodOfLevel[levels[strain]];
            }
        });
    }

    public int Count => all.Entries.Count;

    // High costs all mean much the same, and rounding them makes far fewer classes.
    private static ReadOnlySpan<byte> Rounded => [0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 10, 10, 14, 14, 14, 14, 18];

    public RowClass this[int index] => all.Entries[index].Class;

    /// <summary>A class's likelihood under each strain, where the best has 1.</summary>
    public Span<Vector<float>> Likelihoods(int index) => likelihoods.AsSpan(index * width, width);

    public Span<Vector<float>> LikelihoodsOfRow(int row) => Likelihoods(classOfRow[row]);

    private static byte[] Levels(Mixture mixture, in Row row, byte[] levels)
    {
        Span<Vector<float>> costs = stackalloc Vector<float>[mixture.Width];
        mixture.Score(row, costs);
        var lanes = Mixture.LanesOf(costs);
        for (int strain = 0; strain < levels.Length; strain++)
            levels[strain] = Rounded[float.ConvertToIntegerNative<int>(
                float.MinNative(lanes[strain], Rounded.Length - 1))];
        return levels;
    }

    /// <summary>The classes of one job's rows. Each row is given its index among these.</summary>
    private (ulong Key, RowClass Class)[] Classify(CallMatrix matrix, Mixture mixture, int from, int end)
    {
        var (group, levels) = (new Group(), new byte[mixture.Count]);
        for (int r = from; r < end; r++)
        {
            ref readonly var row = ref matrix.Rows[r];
            classOfRow[r] =
                group.Add(Hash.Of(Levels(mixture, row, levels)), new RowClass(r, row.Copies, row.First, row.End));
        }
        return [.. group.Entries];
    }

    private sealed class Group
    {
        private readonly Dictionary<ulong, int> indexes = [];

        public List<(ulong Key, RowClass Class)> Entries { get; } = [];

        /// <summary>Adds rows that come after all earlier ones, and gives the index of their class.</summary>
        public int Add(ulong key, RowClass rows)
        {
            ref int index = ref CollectionsMarshal.GetValueRefOrAddDefault(indexes, key, out bool seen);
            if (!seen)
            {
                Entries.Add((key, rows));
                return index = Entries.Count - 1;
            }
            ref var held = ref CollectionsMarshal.AsSpan(Entries)[index].Class;
            held = held with { Copies = held.Copies + rows.Copies, End = Math.Max(held.End, rows.End) };
            return index;
        }
    }
}
