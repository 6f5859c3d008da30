"""Jupyter's own protocol tests, and what a client's kernel manager does, against the kernel "epm"."""
import sys
import unittest

import jupyter_kernel_test


class Protocol(jupyter_kernel_test.KernelTests):
    kernel_name = "epm"
    language_name = "typescript"
    file_extension = ".ts"

    code_hello_world = 'console.log("hello, world")'
    code_stderr = 'console.error("oops")'
    completion_samples = [{"text": "epm.gallery.hs07", "matches": {"hs071"}}]
    complete_code_samples = ["1", "const x = 1;"]
    incomplete_code_samples = ["function f() {", "[1, 2"]
    code_page_something = "epm.solve?"
    code_generate_error = 'throw new Error("oops")'
    code_execute_result = [{"code": "6 * 7", "result": "42"}, {"code": "[1, 2]", "result": "[ 1, 2 ]"}]
    code_display_data = [{"code": "show(epm.step(epm.gallery.disc, epm.gallery.disc.z).N)", "mime": "text/html"}]
    code_history_pattern = "6 ? 7"
    supported_history_operations = ("tail", "range", "search")
    code_inspect_sample = "epm.solve"
    # Removing the progress of a slow computation is what clears a cell's output.
    code_clear_output = (
        "const pause = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 300);"
        "void epm.solve(epm.callbackProblem({ start: [1], minimize: ([x]) => x * x, gradient: ([x]) => (pause(), [2 * x]) }))"
    )

    def test_heartbeat_and_interrupt_while_busy(self):
        self.flush_channels()
        self.execute_helper("const kept = 42")
        self.kc.execute('console.log("go"); for (;;);')
        while self.kc.get_iopub_msg(timeout=30)["msg_type"] != "stream":
            pass
        with self.km.connect_hb() as heart:
            heart.send(b"ping")
            self.assertTrue(heart.poll(30_000))
            self.assertEqual(heart.recv(), b"ping")
        self.km.interrupt_kernel()
        self.assertEqual(self.kc.get_shell_msg(timeout=30)["content"]["ename"], "Interrupted")
        while self.kc.get_iopub_msg(timeout=30)["content"].get("execution_state") != "idle":
            pass
        _, outputs = self.execute_helper("kept")
        self.assertEqual(outputs[0]["content"]["data"]["text/plain"], "42")


if __name__ == "__main__":
    unittest.main(testRunner=unittest.TextTestRunner(stream=sys.stdout, verbosity=2))
