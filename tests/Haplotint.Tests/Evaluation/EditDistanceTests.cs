using Haplotint.Evaluation;

namespace Haplotint.Tests.Evaluation;

public class EditDistanceTests
{
    [Fact]
    public void Equals_the_plain_table_at_every_pattern_length()
    {
        var rng = new Rng(1);
        byte Letter() => "ACGTACGTACGTNR"u8[rng.Next(14)];
        for (int length = 0; length <= 200; length++)
        {
            byte[] pattern = [.. Enumerable.Range(0, length).Select(_ => Letter())];
            byte[] related = [Letter(), .. pattern.SelectMany(b => rng.Next(20) switch
            {
                0 => [],
                1 => [b, Letter()],
                _ => new[] { b },
            })];
            byte[] unrelated = [.. Enumerable.Range(0, rng.Next(250)).Select(_ => Letter())];

            Assert.Equal(PlainTable(pattern, related), EditDistance.Within(pattern, related));
            Assert.Equal(PlainTable(pattern, unrelated), EditDistance.Within(pattern, unrelated));
        }
    }

    private static int PlainTable(byte[] pattern, byte[] text)
    {
        static bool Stands(byte unknown, byte letter) => unknown == 'N' && "ACGT"u8.Contains(letter);
        var above = new int[text.Length + 1];
        foreach (byte a in pattern)
        {
            var row = new int[text.Length + 1];
            row[0] = above[0] + 1;
            foreach (var (j, b) in text.Index())
            {
                int change = a == b || Stands(a, b) || Stands(b, a) ? 0 : 1;
                row[j + 1] = Math.Min(above[j] + change, Math.Min(above[j + 1], row[j]) + 1);
            }
            above = row;
        }
        return above.Min();
    }
}
