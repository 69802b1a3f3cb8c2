using System.Runtime.Intrinsics.X86;

namespace Haplotint.Tests.Packaging;

public class NativeBuildTests
{
    [Fact]
    public void The_binary_needs_no_library_but_the_C_library()
    {
        var needed = Programs.Run("objdump", "-p", Programs.NativePath).Succeeded().Lines
            .Where(line => line.Contains("NEEDED"))
            .Select(line => line.Split(' ')[^1]);

        Assert.NotEmpty(needed);
        Assert.All(needed, name => Assert.Matches(@"^(libc\.so|libm\.so|ld-linux)", name));
    }

    [Fact]
    public void The_binary_is_built_for_AVX2_where_this_machine_has_it()
    {
        bool wanted = Avx2.IsSupported && Environment.GetEnvironmentVariable("HAPLOTINT_CPU") != "portable";

        byte[] binary = File.ReadAllBytes(Programs.NativePath);

        Assert.Equal(wanted, binary.AsSpan().IndexOf("built for processors with AVX2"u8) >= 0);
    }

    [Fact]
    public void The_launcher_works_through_a_link_in_another_folder_and_keeps_that_folder()
    {
        using var folder = new TempFolder();
        File.CreateSymbolicLink(folder["link"], Path.Combine(Shared.Repository, "haplotint"));

        var outcome = Programs.Shell(folder.Root,
            @"printf '1 2\n2 1\n%.0s' 1 2 3 | ./link solve - -k 2 -o 'my out' --quiet");

        Assert.Equal(new Outcome(0, "", ""), outcome);
        Assert.Equal(["1 2", "2 1"], File.ReadAllLines(folder["my out/haplotypes.txt"]).Order());
    }
}
