namespace Haplotint.Tests.Packaging;

public class CompletionTests
{
    [Theory]
    [InlineData("sol", "solve")]
    [InlineData("solve in.txt --ref", "--refine")]
    [InlineData("solve in.txt --refine ", "full none single")]
    [InlineData("solve in.txt --search gr", "greedy")]
    [InlineData("solve ", "")]
    public void Bash_offers_what_fits_the_word_and_leaves_file_names_to_the_shell(string typed, string offered)
    {
        string[] words = ["haplotint", .. typed.Split(' ')];

        var outcome = Programs.Shell(Path.GetTempPath(), $$"""
            source <(haplotint completion bash)
            COMP_WORDS=({{string.Join(' ', words.Select(word => $"'{word}'"))}})
            COMP_CWORD={{words.Length - 1}} COMP_LINE='haplotint {{typed}}'
            COMP_POINT=${#COMP_LINE}
            _haplotint
            echo -n "${COMPREPLY[*]}"
            """);

        Assert.Equal(offered, outcome.Succeeded().Output);
    }
}
