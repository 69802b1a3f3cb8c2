using System.Numerics;
using Haplotint.Strains;

namespace Haplotint.Tests.Strains;

/// <summary>The aligner and the kernels, against plain loops on seeded random input.</summary>
public class AlignmentTests
{
    private readonly Rng rng = new(3);

    [Fact]
    public void A_short_join_takes_the_fewest_edits()
    {
        for (int trial = 0; trial < 2000; trial++)
        {
            byte[] read = Bases(1 + rng.Next(ShortJoin.Longest), 2), draft = Bases(1 + rng.Next(ShortJoin.Longest), 2);
            var gaps = new List<Gap>();
            ShortJoin.Join(read, draft, 0, gaps);

            Assert.Equal(Cheapest(read, draft, match: 0, mismatch: 1, open: 0),
                Cost(read, draft, gaps, match: 0, mismatch: 1, open: 0));
        }
    }

    [Fact]
    public void A_join_within_its_band_has_the_best_affine_score()
    {
        var filler = new GapFiller();
        for (int trial = 0; trial < 1000; trial++)
        {
            byte[] read = Bases(1 + rng.Next(10), 3), draft = Bases(1 + rng.Next(40), 3);
            (read, draft) = trial % 2 == 0 ? (read, draft) : (draft, read);
            var gaps = new List<Gap>();
            filler.Join(read, draft, 0, gaps);

            Assert.Equal(Cheapest(read, draft, match: -1, mismatch: 3, open: 3),
                Cost(read, draft, gaps, match: -1, mismatch: 3, open: 3));
        }
    }

    [Theory]
    [InlineData(4)]
    [InlineData(2)]
    public void Any_alignment_stays_within_both_sequences_and_beats_chance(int letters)
    {
        var aligner = new ReadAligner();
        for (int trial = 0; trial < 1500; trial++)
        {
            var draft = new Draft(Bases(1 + rng.Next(600), letters));
            int start = rng.Next(draft.Length), spacing = 4 + rng.Next(30);
            byte[] read = [.. Bases(rng.Next(30), 4), .. draft.Bases.Skip(start).SelectMany(letter =>
                rng.Next(spacing) == 0 ? Bases(rng.Next(4), letters) : [letter]), .. Bases(rng.Next(30), 4)];

            var placement = aligner.Align(read, draft, start);

            int matches = 0, paired = 0;
            for (var stretch = new Stretches(placement, aligner.Gaps); stretch.Next();)
            {
                paired += stretch.Length;
                matches += read[stretch.Offset..(stretch.Offset + stretch.Length)]
                    .Zip(draft.Bases[stretch.Position..stretch.End]).Count(pair => pair.First == pair.Second);
            }
            Assert.InRange(matches, paired / 2, read.Length);
        }
    }

    [Fact]
    public void A_gap_in_a_repeat_stands_at_its_left_end()
    {
        byte[] left = [.. Bases(60, 4), 3], right = [3, .. Bases(60, 4)], unit = [0, 1, 2];
        var aligner = new ReadAligner();

        var placement = aligner.Align([.. left, .. unit, .. unit, .. right],
            new Draft([.. left, .. unit, .. unit, .. unit, .. right]), 0);

        Assert.Equal(new Placement(0, 0, 128), placement);
        Assert.Equal([new Gap(61, -3)], aligner.Gaps.ToArray());
    }

    [Fact]
    public void A_rows_costs_equal_a_plain_sum_at_every_length()
    {
        const int Sites = 1200;
        foreach (int length in Enumerable.Range(1, 70).Concat([991, 992, 993, 1100]))
        {
            var mixture = new Mixture(Sites,
                [.. Enumerable.Range(0, 1 + rng.Next(20)).Select(_ => new Member(Bases(Sites, 3), 0))]);
            var row = new Row(Bases(5 + length + Kernels.Padding, 24), 5, Sites - length, length, 1);
            var costs = new Vector<float>[mixture.Width];

            float best = mixture.Score(row, costs);

            var expected = mixture.Members.Select(member => (float)Enumerable.Range(row.First, length)
                .Sum(site => row[site] / 8 == member.Alleles[site] || row[site] % 8 == 0 ? 0 : row[site] % 8 + 1));
            Assert.Equal(expected, Mixture.LanesOf(costs)[..mixture.Count].ToArray().Select(cost => cost + best));
        }
    }

    [Fact]
    public void The_quick_likelihood_is_within_a_third_of_a_percent() => Assert.All(Enumerable.Range(0, 31), steps =>
        Assert.Equal(1, Grades.Likelihood(new Vector<float>(steps))[0] / Math.Pow(10, -steps / 2.0), 0.0033));

    private static int Cost(byte[] read, byte[] draft, List<Gap> gaps, int match, int mismatch, int open)
    {
        int cost = gaps.Sum(gap => open + Math.Abs(gap.Length));
        var whole = new Placement(0, 0, read.Length);
        Assert.Equal(draft.Length, Stretches.EndOf(whole, [.. gaps]));
        for (var stretch = new Stretches(whole, gaps.ToArray()); stretch.Next();)
        {
            for (int i = 0; i < stretch.Length; i++)
                cost += read[stretch.Offset + i] == draft[stretch.Position + i] ? match : mismatch;
        }
        return cost;
    }

    /// <summary>Tries every length of gap at every cell.</summary>
    private static int Cheapest(byte[] read, byte[] draft, int match, int mismatch, int open)
    {
        var best = new int[read.Length + 1, draft.Length + 1];
        for (int i = 0; i <= read.Length; i++)
        {
            for (int j = i == 0 ? 1 : 0; j <= draft.Length; j++)
            {
                int least = i > 0 && j > 0 ? best[i - 1, j - 1] + (read[i - 1] == draft[j - 1] ? match : mismatch)
                    : int.MaxValue;
                for (int gap = 1; gap <= (open == 0 ? 1 : Math.Max(i, j)); gap++)
                {
                    least = gap > i ? least : Math.Min(least, best[i - gap, j] + open + gap);
                    least = gap > j ? least : Math.Min(least, best[i, j - gap] + open + gap);
                }
                best[i, j] = least;
            }
        }
        return best[read.Length, draft.Length];
    }

    private byte[] Bases(int count, int letters) =>
        [.. Enumerable.Range(0, count).Select(_ => (byte)rng.Next(letters))];
}
